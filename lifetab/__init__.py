"""Official-grade U.S. life tables from public files."""
