"""Limits on the input, far above real use. Past one, the refusal comes before the work."""

MAX_FILES = 10_000
MAX_FILE_BYTES = 32 * 2**30  # any file; only death records come near it
MAX_UNPACKED_BYTES = 64 * 2**30  # all gzip and zip contents; a year of NCHS's records is 2.6 GB
MAX_PACKING_RATIO = 200  # for contents above SMALL_BYTES; real tables pack 5 to 30 times
SMALL_BYTES = 32 * 2**20
MAX_ARCHIVE_DEPTH = 2
MAX_TABLE_BYTES = 2**30  # a text table or a workbook's contents, held in memory
MAX_TABLE_CELLS = 100_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_COLUMNS = 1_000
MAX_LINE_CHARACTERS = 100_000
MAX_TITLE_ROWS = 30
MAX_WONDER_CELLS = 5_000_000  # with the rows that the export leaves out
MAX_SEER_COUNTS = 30_000_000  # above it, single ages are merged to five-year groups


def size_text(size: int) -> str:
    """A number of bytes, for a message."""
    return f"{size / 2**30:,.1f} GB" if size >= 2**30 else f"{size / 2**20:,.0f} MB"
