"""lifetab's own workbooks and tables, which are never input."""

from lifetab.readers.header import Header
from lifetab.readers.reading import Reading
from lifetab.readers.sheets import WorkbookSheet

_OUR_NOTE = "computed with lifetab"


def is_our_workbook(sheet: WorkbookSheet) -> bool:
    """Either of the marks that lifetab puts on its exports; a re-save may lose one."""
    has_note = any(_OUR_NOTE in row[0].lower() for row in sheet.rows)
    return has_note or sheet.creator == "lifetab"


def is_our_table(header: Header) -> bool:
    """A mart has a column that no input does. An exported CSV file names lifetab in its last."""
    if header.has("table_id", "is_count_exact", "slope_index") and header.has("year"):
        return True
    below = (row[-1] for line, _, row in header.sheet.headers() if line == header.line + 1 and row)
    return header.names[-1:] == ["source"] and any(c.lower().startswith(_OUR_NOTE) for c in below)


def skip(_: object) -> Reading:
    reading = Reading("lifetab output", "not used: lifetab's own output is not an official table")
    reading.notices.append(("own_output", "Skipped, as it is lifetab's own output."))
    return reading
