"""Death records: one row per death, counted by DuckDB.

Python sees only each column's distinct values. It parses them into small lookup tables, and one
query joins those to the file and counts. Files add up, so an extract may come in parts. Each kind
of file (`plain`, `mapped`, `nchs`) says how to read its columns, as a `Layout`.
"""
