"""What became of every record: the rows of raw.record_accounts."""

from collections.abc import Collection, Mapping

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab.readers.reading import Reading

REPEATED = "repeated id"

_PARTIAL = """
with partial as (
    select file_id, sum(deaths) as records
    from lifetab_counts
    inner join (select unnest($parts) as part, unnest($files) as file_id) using (part)
    semi join (select distinct year_to as year, area_key from raw.deaths where is_partial
        and list_contains($files, file_id)) using (year, area_key)
    where not is_repeat
    group by file_id
)
insert into raw.record_accounts
select file_id, unnest(['partial year', 'used']), unnest([records, -records]) from partial
"""


def open_account(reading: Reading, left_out: Mapping[str, int]) -> None:
    """Note the records of a file that were counted, and those that were not."""
    rows = {"used": reading.row_count, **left_out}
    reading.add("record_accounts", pd.DataFrame(rows.items(), columns=["outcome", "records"]))


def close(
    connection: DuckDBPyConnection, file_ids: dict[int, int], copies: Collection[int]
) -> None:
    """Move the records that other files, or their dates, turn out to set aside."""
    connection.execute(
        "update raw.record_accounts set outcome = 'copy of another file' "
        "where outcome = 'used' and list_contains(?::integer[], file_id)",
        [[*copies]],
    )
    if file_ids:
        connection.execute(_PARTIAL, {"parts": [*file_ids], "files": [*file_ids.values()]})
