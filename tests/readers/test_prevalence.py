"""Prevalence in the plain layout and in made-up files shaped like ACS table B18101."""

import csv
import io
import re

import pytest

from lifetab import PROJECT_DIR
from tests.readers.support import load, refusal

NAME = "ACSDT5Y2022.B18101-Data.csv"
AGES = ["Under 5 years", "5 to 17 years", "18 to 34 years", "35 to 64 years", "65 to 74 years"]
CELLS = "sex, age, age_end, people, people_margin, unhealthy, unhealthy_margin"
PLAIN = "year,area,age,prevalence,sample_size\n2020,UT,0-64,0.125,1500\n2020,UT,65+,0.4,\n"


def lines():
    """Labels and estimates. Each group has 2,000 people, and ten more are disabled in the next."""
    found = [("Total:", 24_000)]
    for sex, first in (("Male:", 10), ("Female:", 110)):
        found.append((sex, 12_000))
        for i, ages in enumerate([*AGES, "75 years and over"]):
            ill = first + 10 * i
            found += [(f"{ages}:", 2000), ("With a disability", ill), ("No disability", 2000 - ill)]
    return found


COLUMNS = [f"B18101_{number:03}{kind}" for number in range(1, 40) for kind in "EM"]
FIGURES = [cell for number, (_, value) in enumerate(lines(), 1) for cell in (value, number)]


def text(*rows):
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return file.getvalue()


def download(*others, figures=FIGURES):
    return "\ufeff" + text(
        ["GEO_ID", "NAME", *COLUMNS, ""],
        ["Geography", "Geographic Area Name", *["Estimate!!Total:"] * 78, ""],
        ["0500000US49035", "Salt Lake County, Utah", *figures, ""],
        *others,
    )


def view(area="Salt Lake County, Utah", rows=39):
    body = [
        ["\u00a0" * 4 + label, f"{value:,}", f"±{number}"]
        for number, (label, value) in enumerate(lines(), 1)
    ]
    return text(["Label (Grouping)", f"{area}!!Estimate", f"{area}!!Margin of Error"], *body[:rows])


def api(**place):
    return text([*COLUMNS, *COLUMNS[1::2], *place], [*FIGURES, *FIGURES[1::2], *place.values()])


@pytest.mark.parametrize(
    "files",
    [
        {NAME: download(), "ACSDT5Y2022.B18101-Table-Notes.txt": "Notes\n"},
        {"ACSDT5Y2022.B18101-2024-03-01T101500.csv": view()},
        {"b18101_2018-2022.csv": api(state="49", county="035")},
        {"acs5_b18101_2022.csv": api(state="49", county="35")},
    ],
)
def test_each_form_of_the_table_gives_the_same_figures(files):
    loaded = load(**files)
    assert loaded.rows("area_key, year_from, year_to", "prevalence") == [("49035", 2018, 2022)]
    rows = loaded.rows(CELLS, "prevalence")
    assert len(rows) == 12
    assert rows[0] == ("female", 0, 5, 2000, 22, 110, 23)
    assert rows[-1] == ("male", 75, 200, 2000, 18, 60, 19)


def test_a_lone_year_in_the_name_is_taken_for_one_year_and_said_to_be():
    loaded = load(**{"b18101_us_2016.csv": api(us="1")})
    assert loaded.rows("area_key, year_from, year_to", "prevalence") == [("00", 2016, 2016)]
    assert loaded.rows("kind", "notices") == [("period_assumed",)]


def test_the_bureaus_marks_and_areas_without_figures():
    figures = [*FIGURES[:5], "*****", FIGURES[6], "-222222222", *FIGURES[8:]]
    others = (
        ["0500000US49031", "Piute County, Utah", *["null"] * 78, ""],
        ["0400000US72", "Puerto Rico", *FIGURES, ""],
    )
    loaded = load(**{NAME: download(*others, figures=figures)})
    assert loaded.rows("area_key", "prevalence") == [("49035",)]
    assert loaded.rows(CELLS, "prevalence")[6] == ("male", 0, 5, 2000, 0, 10, None)
    assert len(loaded.rows("message", "notices", "kind = 'area_skipped'")) == 2


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("disability.csv", download(), "which years"),
        ("b18101_2012_2018.csv", download(), "which years"),
        (NAME, download().replace('"110"', '"111"'), "line 3: a figure is missing"),
        (NAME, download().replace("B18101_004M", "other"), "no column B18101_004M"),
        (NAME, download().replace("B18101", "B18101A"), "nor B18101"),
        (NAME, api(state="49", place="67000"), "with GEO_ID"),
        (NAME, view(rows=20), "not the whole"),
        (NAME, view("Provo city, Utah"), "as a ZIP"),
        ("a.csv", PLAIN.replace("0.4", "40"), "line 3: prevalence is above 1"),
        ("a.csv", PLAIN.replace("65+", "all"), "line 3: prevalence is given with no age group"),
        ("a.csv", PLAIN.replace("1500", "0"), "line 2: sample_size"),
        ("a.csv", PLAIN.replace("65+", "60+"), "line 2 and a.csv, line 3 give different"),
        ("a.csv", "year,age,prevalence\n2020,65+,0.4\n", "no column area"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_file_is_refused(name, content, words):
    assert words in refusal(**{name: content})


def test_plain_prevalence_may_be_repeated_but_not_contradicted():
    rows = load(PLAIN, PLAIN).rows("sex, age, age_end, prevalence, sample_size", "prevalence")
    assert rows == [("total", 0, 65, 0.125, 1500), ("total", 65, 200, 0.4, None)]
    assert "different prevalences" in refusal(PLAIN, PLAIN.replace("0.4", "0.5"))


def test_one_sample_written_at_several_ages_draws_a_warning():
    loaded = load(PLAIN.replace("0.4,", "0.125,1500"))
    assert loaded.rows("kind", "notices") == [("sample_repeated",)]


def test_the_manuals_example_is_read():
    page = (PROJECT_DIR / "docs/healthy-years.md").read_text("utf-8")
    [example] = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    assert len(load(example).rows("age", "prevalence")) == example.count("\n") - 1
