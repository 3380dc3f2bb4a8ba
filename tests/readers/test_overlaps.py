"""Each death counts once, as last known, and the account agrees with the counts."""

import numpy as np
import pandas as pd
import pytest

from tests.readers import test_extracts as extracts
from tests.readers.support import load, refusal

RANDOM = np.random.default_rng(0)
DEATHS = pd.DataFrame({"year": 2023, "area": "49035", "age": RANDOM.integers(0, 100, 600)}).assign(
    sex=RANDOM.choice(["M", "F"], 600), icd10="X42", month=np.arange(600) // 50 + 1
)
UNDATED = DEATHS.drop(columns="month")


def files(*frames):
    return [frame.to_csv(index=False) for frame in frames]


def early(rows):
    return rows.assign(is_provisional=True)


@pytest.mark.parametrize(
    ("frames", "left_out", "is_provisional"),
    [
        ([UNDATED[:300], UNDATED[300:]], {}, False),
        ([DEATHS[:500], early(DEATHS[500:])], {}, True),
        ([pd.concat([UNDATED[:500].assign(is_provisional=False), early(UNDATED[500:])])], {}, True),
        ([early(DEATHS[:300]), DEATHS], {"replaced by final records": 300}, False),
        ([early(UNDATED[:570]), UNDATED], {"replaced by final records": 570}, False),
        (
            [UNDATED.replace({"icd10": {"X42": "R99"}}), UNDATED],
            {"copy of another file": 600},
            False,
        ),
        ([pd.concat([UNDATED.assign(sfn=range(1, 601))] * 2)], {"repeated id": 600}, False),
    ],
)
def test_the_deaths_are_counted_once(frames, left_out, is_provisional):
    loaded = load(*files(*frames))
    assert extracts.accounts(loaded) == {"used": 600, **left_out}
    for table, where in (("deaths", "true"), ("cause_deaths", "cause = 'Drug overdose'")):
        found = loaded.rows(
            "sum(value), bool_and(is_provisional), count(distinct is_provisional)", table, where
        )
        assert found == [(600, is_provisional, 1)]


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        ([UNDATED[:500], early(UNDATED[500:])], "provisional and final deaths of 2023"),
        ([UNDATED[:450], UNDATED], "some of the same deaths"),
        ([DEATHS[:450], early(DEATHS[350:])], "some of the same deaths"),
        ([UNDATED, UNDATED.assign(icd10="I219")], "with other causes"),
        ([UNDATED[:500].assign(race_basis="bridged"), UNDATED[500:]], "two race bases"),
    ],
)
def test_files_that_may_share_deaths_are_refused(frames, words):
    message = refusal(*files(*frames))
    assert words in message
    assert "file1.csv" in message and "file2.csv" in message


def test_like_deaths_with_other_ids_are_no_copies():
    contents = {f"deaths{i}.csv": extracts.line_list({"SFN": i}) for i in (1, 2)}
    assert extracts.accounts(extracts.load(contents=contents)) == {"used": 2}


def test_a_placeholder_date_of_birth_gives_no_age():
    births = [{"DOB": date} for date in ["1970-01-01"] * 8 + ["1900-01-01", "1950-01-01"]]
    assert extracts.ages(extracts.load(*births, age=None, date_of_birth="DOB")) == [
        (-1, 9),
        (70, 1),
    ]


@pytest.mark.parametrize(
    ("as_of", "outcome"), [("2023-10-15", "partial year"), ("2024-01-15", "used")]
)
def test_an_undated_year_ends_on_the_day_of_its_extract(as_of, outcome):
    loaded = extracts.load({"Y": 2023}, date_of_death=None, year="Y", as_of=as_of)
    assert extracts.accounts(loaded) == {outcome: 1}


def test_the_last_days_of_a_year_add_to_the_rest():
    days = pd.Timestamp("2023") + pd.to_timedelta(np.arange(3650) // 10, "D")
    rows = UNDATED.sample(3650, replace=True, random_state=0).assign(date=days)
    assert extracts.accounts(load(*files(rows[:3500], early(rows[3500:])))) == {"used": 3650}


def test_certificates_that_each_county_numbers_from_one_are_not_repeats():
    rows = [UNDATED.assign(area=area, sfn=range(1, 601)) for area in ("49035", "49011")]
    assert extracts.accounts(load(*files(pd.concat(rows)))) == {"used": 1200}
