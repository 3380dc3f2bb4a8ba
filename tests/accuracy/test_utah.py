"""Utah's real county populations, with simulated deaths hidden as WONDER hides them."""

import pandas as pd

from lifetab.published import open_published

TABLES = """
    select area_code as area, sex, is_built, reason, ex, se_ex
    from coverage left join (select table_id, ex, se_ex from life_expectancy where age = 0)
        using (table_id)
    where area_type = 'county' and table_type = 'abridged'
"""


def test_every_county_gets_a_table_near_the_truth_or_a_reason(utah_output):
    assert (utah_output / "input/deaths_age5.txt").read_text().count("\tSuppressed") > 400
    with open_published(utah_output) as marts:
        tables = marts.sql(TABLES).df().merge(pd.read_parquet(utah_output / "truth.parquet"))
    assert len(tables) == 29 * 2
    assert (tables.is_built == tables.ex.notna()).all()
    assert (tables.is_built == tables.reason.isna()).all()
    assert tables.reason[tables.people <= 5000].str.contains("person-years").all()
    assert tables.is_built[tables.people > 60_000].all()
    built = tables[tables.is_built]
    assert len(built) > 15
    assert ((built.ex - built.truth).abs() < 3.5 * built.se_ex).all()
