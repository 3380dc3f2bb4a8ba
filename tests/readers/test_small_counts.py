"""Under strict disclosure, no message of a reader gives a small count of deaths."""

import pandas as pd
import pytest

from lifetab.errors import InputError
from tests.readers.support import PLAIN, TEN_YEAR, Loaded, by_age, load
from tests.readers.test_records import dated, notices


def refusal(content):
    with pytest.raises(InputError) as error:
        Loaded({"file1.csv": content}, disclosure="strict")
    return str(error.value)


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("-7", 'has the form "-#"'),
        ("7*", 'has the form "#*"'),
        ("n7", 'has the form "n#"'),
        ("7.000", 'has the form "#.###"'),
        ("Seven", 'has the form "#"'),
        ("few", 'is "few"'),
    ],
)
@pytest.mark.parametrize("column", ["deaths", "medicare_deaths"])
def test_a_bad_cell_of_deaths_shows_only_its_form(column, cell, shown):
    message = refusal(f"year,area,age,{column}\n2020,OH,70,{cell}\n")
    assert f"line 2: {column} {shown}" in message
    assert "7" not in message


def test_by_default_only_a_small_count_is_masked():
    for cell, shown in (("-7", 'has the form "-#"'), ("-70", 'is "-70"')):
        with pytest.raises(InputError, match=shown):
            load(f"year,area,age,deaths\n2020,OH,70,{cell}\n")


def test_cells_of_deaths_are_masked_in_wonder_and_parquet_files():
    assert 'Deaths has the form "#.#"' in refusal(by_age(rows=[(TEN_YEAR[0], 3.5, 900)]))
    frame = pd.DataFrame({"year": [2020], "area": "OH", "deaths": -3})
    assert 'deaths has the form "-#"' in refusal(frame.to_parquet())


def test_other_cells_are_quoted():
    assert 'population is "-900"' in refusal(PLAIN.replace(",900", ",-900"))


def test_a_file_that_looks_cut_short_is_refused_without_its_last_numbers():
    message = refusal("year,area,age,deaths\n2020,OH,0-84,777\n2020,OH,85+,7")
    assert "line 3: the file stops" in message
    assert "7" not in message


def test_a_file_with_no_header_is_refused_without_its_numbers():
    assert 'starts "####, OH, male, ##+, #"' in refusal("2020,OH,male,85+,7\n")
    assert 'starts "ICD-10, B01001_001E"' in refusal("ICD-10,B01001_001E\n")


def test_a_note_under_the_rows_is_not_quoted():
    message = notices(load(PLAIN + "Leaves out 7 deaths of visitors\n"), "note_skipped")
    assert message == "file1.csv: Took the text from line 10 on for a note."


def test_bad_rows_are_not_counted_where_each_is_a_death():
    rows = "".join(f"2020,OH,{sex},1\n" for sex in "xxxyzqr")
    message = refusal("year,area,sex,deaths\n" + rows)
    assert "line 2 (and more):" in message
    assert ". More values of this column" in message
    message = refusal("year,area,sex,deaths\n" + rows + "2020,OH,male,50\n")
    assert "line 2 (and 2 more):" in message
    assert ". 2 more values of this column" in message


def test_a_thin_month_is_named_without_the_days_of_its_deaths():
    days = [*range(1, 60), 66, 73, 80, 87, *range(91, 366)]
    message = notices(load(dated(days)), "records_partial_year")
    assert "far below the usual number in 2023-03," in message
