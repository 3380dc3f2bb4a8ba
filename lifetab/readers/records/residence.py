"""Leave out the records of people who lived elsewhere."""

import re
from contextlib import suppress

from lifetab.readers.columns import Columns
from lifetab.readers.records.file import RecordFile
from lifetab.readers.records.values import flag
from lifetab.readers.spellings import NO_VALUE
from lifetab.readers.table import BadValue, cell_text, quoted, words

_AT_HOME = r"[1239]|residents?|int(ra|er)(state|territory) non ?residents?"


def keep_residents(file: RecordFile, columns: Columns) -> None:
    """Leave out those whom the file marks as living elsewhere. The account says so."""
    flags = [_flag_column(file, columns, role) for role in ("is_resident", "is_foreign")]
    lookup = file.lookup(lives_elsewhere, [columns["resident_status"], *flags])
    file.table.stop_if_faulty()
    if not any(lookup.values):
        return
    reason = "foreign resident" if flags == [None, None] else "non-resident"
    file.leave_out(lookup, reason)


def _flag_column(file: RecordFile, columns: Columns, role: str) -> int | None:
    """A column of this name that holds no yes or no at all, such as places, is another one."""
    if (column := columns.find(role)) is None:
        return None
    values = file.connection.sql(f"select distinct c{column} from lifetab_file limit 1000")
    for (value,) in values.fetchall():
        with suppress(BadValue):
            if flag(cell_text(value)) is not None:
                return columns.claim(column)
    return None


def lives_elsewhere(status: str, is_resident: str = "", is_foreign: str = "") -> bool:
    """NCHS's resident status is 4 for a resident of another country, and 1 to 3 for the rest.
    Its nonresidents died away from home and count, so that word alone could mean either."""
    plain = re.sub(r" 0$", "", words(status))
    is_abroad = plain == "4" or "foreign" in plain
    if not (is_abroad or plain in NO_VALUE or re.fullmatch(_AT_HOME, plain)):
        raise BadValue(
            f"the resident status is {quoted(status)}. Write NCHS's codes, 1 to 3 for residents "
            "of the United States and 4 for others, or keep only residents and remove the column."
        )
    is_away = flag(is_resident) is False
    return is_abroad or is_away or flag(is_foreign) is True
