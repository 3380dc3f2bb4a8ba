"""Readers: from the user's files to the rows of the raw tables, one module a format."""
