"""The user's own sets of ICD-10 codes, for counting death records."""

import pandas as pd

from lifetab.readers import causes, spellings
from lifetab.readers.columns import Columns
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading


def is_cause_sets(header: Header) -> bool:
    return header.has("cause set") and header.has("icd10")


def read_cause_sets(header: Header) -> Reading:
    table = header.rows()
    names = table.parse(spellings.parse_name, table.find("cause set"))
    codes = table.parse(causes.parse_codes, Columns(table)["icd10"])
    others = table.parse(causes.parse_any, table.find("contributing", "contributing causes"))
    table.fault_at(
        names.where(lambda name: name in (causes.RANKABLE, causes.DETAILED, causes.CUSTOM, "all")),
        "lifetab uses this name for a list of its own. Give the cause set another.",
    )
    table.stop_if_faulty()
    description = f"cause sets for death records: {', '.join(names.values)}"
    reading = Reading("cause sets", description, len(table))
    sets = {
        column: [parsed.values[code] for code in parsed.codes]
        for column, parsed in (("cause_set", names), ("codes", codes), ("contributing", others))
    }
    reading.add("cause_sets", pd.DataFrame(sets))
    return reading
