"""CDC WONDER exports: the footer says what an export covers, and the rows give its counts."""
