"""Death records: one row per death, counted by DuckDB.

Python sees only each column's distinct values. It parses them into small lookup tables, and one
query joins those to the file and counts. Files add up, so an extract may come in parts.
"""

from lifetab.readers.records.reader import Records, RecordSheet, is_records

__all__ = ["RecordSheet", "Records", "is_records"]
