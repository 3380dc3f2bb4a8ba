"""The Census Bureau's population estimates. A vintage is one release of them."""
