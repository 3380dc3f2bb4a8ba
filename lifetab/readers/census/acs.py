"""Table B01001 of the American Community Survey, sex by age, as data.census.gov saves it."""

import re
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from lifetab.readers import areas
from lifetab.readers.census.common import AS_PUBLISHED, FIVE_YEAR_AGES
from lifetab.readers.header import Header
from lifetab.readers.numbers import Status, read_exact
from lifetab.readers.raw import OPEN_END
from lifetab.readers.reading import Reading, key_frame, scope_text
from lifetab.readers.table import BadValue, Floats, Table, quoted
from lifetab.readers.text import TextSheet

# The first age of each of the 23 columns that follow a sex's total.
_AGES = [0, 5, 10, 15, 18, 20, 21, 22, *range(25, 60, 5), 60, 62, 65, 67, 70, 75, 80, 85]
_TOTAL_OF_SEX = {"male": 2, "female": 26}
_ESTIMATE = re.compile(r"([bcs]\d{4,5}[a-i]?(?:c\d\d)?|dp\d\d)\d{3,4}e")
_PRODUCT = re.compile(r"acsdt([135])y(20\d\d)", re.IGNORECASE)
_NOTES = re.compile(r"acsdt.*(column-metadata|table-notes|_metadata_|_table_title_)", re.IGNORECASE)
PUERTO_RICO = re.compile(r"(040|050|140|150)0000US72")
_DOWNLOAD = "On data.census.gov, download the table as a ZIP, and keep the names of its files."
_NO_ESTIMATE = (
    "Download the file again or, if the survey has no estimate for this area, delete its row."
)


def is_acs_notes(sheet: TextSheet) -> bool:
    return bool(_NOTES.match(PurePosixPath(sheet.name).name))


def skip_notes(_: TextSheet | Header) -> Reading:
    return Reading("other", "not used: the notes to an ACS table")


def is_acs(header: Header) -> bool:
    if header.has("deaths", "population", "age"):
        return False
    has_estimates = header.has("geo_id", "name") and any(map(_ESTIMATE.fullmatch, header.keys))
    return has_estimates or header.has("label grouping")


def read_acs(header: Header) -> Reading:
    table = header.rows()
    geo_id = table.find("geo_id")
    if geo_id is None or "b01001001e" not in table.keys:
        raise table.error(
            "this ACS file is not table B01001 (population) with a row for each GEO_ID, nor B18101 "
            f"(disability), which are the only ones that lifetab reads. {_DOWNLOAD}"
        )
    if (period := published_period(table.name)) is None:
        raise table.error(
            "only its name says which years an ACS table covers. Give this file back its "
            "published name, like ACSDT5Y2020.B01001-Data.csv for 2016-2020."
        )
    first, last = period
    reading = Reading("ACS")
    ids = table.texts(geo_id)
    is_label = ids.where(lambda text: text.lower() in ("geography", "id"))
    is_outside = ids.where(PUERTO_RICO.match)
    if is_outside.any():
        reading.notices.append(("area_skipped", "Left out Puerto Rico."))
    table = table.take(~is_label & ~is_outside)
    if not len(table):
        raise table.error(f"this ACS file has no rows for the 50 states or D.C. {_DOWNLOAD}")

    places = table.parse(parse_place, geo_id, table.find("name"))
    people = _people(table)
    rows = key_frame(table, area=places).assign(
        year_from=first, year_to=last, universe="survey", status=np.int8(Status.EXACT)
    )
    frames = []
    for sex, by_age in people.items():
        for age in FIVE_YEAR_AGES:
            # An estimate is the average over its years, and a pooled population is their sum.
            years = by_age[np.array(_AGES) // 5 == age // 5].sum(axis=0) * (last - first + 1)
            end = OPEN_END if age == _AGES[-1] else age + 5
            frames.append(rows.assign(sex=sex, age=age, age_end=end, lower=years, upper=years))
    reading.observe("population", pd.concat(frames, ignore_index=True))
    reading.row_count, reading.areas = len(table), set(places.values)
    scope = scope_text(places.values, [(first, last)])
    reading.description = f"survey estimates of population by age to 85+, sex; {scope}"
    return reading


def published_period(name: str) -> tuple[int, int] | None:
    """The first and last year of the estimates, if the file has its published name."""
    found = _PRODUCT.findall(name.rpartition("/")[2])
    if not found:
        return None
    span, last = map(int, found[-1])
    return last - span + 1, last


def parse_place(geo_id: str, name: str) -> areas.Area:
    """Any kind of area that lifetab has no code for is a custom area, known by its GEO_ID."""
    if not re.fullmatch(r"\d{3}[0-9A-Z]{4}US\w*", geo_id):
        raise BadValue(f"{quoted(geo_id)} is not a GEO_ID like 0500000US49035. {AS_PUBLISHED}")
    area = areas.parse_area(geo_id, "", "", name)
    return area._replace(area_name="") if area.area_type == "county" else area


def _people(table: Table) -> dict[str, Floats]:
    """Each sex's estimates by age and row, which must add up to the table's own totals."""

    def estimate(number: int) -> Floats:
        name = f"B01001_{number:03}E"
        if (column := table.find(name)) is None:
            raise table.error(f"this ACS file has no column {name}. {AS_PUBLISHED}")
        return read_exact(table, column, f"{name} has no number. {_NO_ESTIMATE}")

    people, is_off = {}, np.zeros(len(table), bool)
    for sex, total in _TOTAL_OF_SEX.items():
        people[sex] = np.array([estimate(total + 1 + i) for i in range(len(_AGES))])
        is_off |= people[sex].sum(axis=0) != estimate(total)
    is_off |= (people["male"] + people["female"]).sum(axis=0) != estimate(1)
    table.stop_if_faulty()
    table.fault_at(is_off, f"the ages do not add up to their totals. {AS_PUBLISHED}")
    return people
