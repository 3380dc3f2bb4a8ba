"""Every real file of counties is read as county_outcomes.csv says, or refused for its reason."""

import csv
from fnmatch import fnmatch
from pathlib import Path

import pytest

from lifetab.errors import InputError
from lifetab.readers.folder import Source, Unpacker
from lifetab.readers.formats import read_file
from tests.readers.test_real_files import periods

OUTCOMES = list(
    csv.DictReader(Path(__file__).with_name("county_outcomes.csv").read_text().splitlines())
)
# Counts that their file's own rows give, under a query of the reading.
PEOPLE = {
    "ACSDT5Y2020.B01001-Data.csv.gz": {"age >= 0": 5 * 5_169_517},
    "co-est00int-alldata-12.csv.gz": {
        "area_key == '12001' and year_to == 2005 and sex == 'total' and "
        f"population_group == 'all' and {ages}": people
        for ages, people in [("age >= 0", 233_756), ("age_end == 1", 2_660), ("age == 1", 9_445)]
    },
}


def test_every_file_has_one_outcome(real_data):
    for path in real_data.glob("counties/*/*"):
        assert sum(fnmatch(path, f"*/{row['file']}") for row in OUTCOMES) == 1, path


@pytest.mark.parametrize("row", OUTCOMES, ids=lambda row: row["file"])
def test_outcome(real_data, tmp_path, row):
    paths = list(real_data.glob(f"counties/{row['file']}"))
    assert paths
    for path in paths:
        [source] = Unpacker(tmp_path).unpack(Source(path.name, path))
        if row["outcome"].startswith("refused: "):
            with pytest.raises(InputError, match=row["outcome"].removeprefix("refused: ")):
                read_file(source)
            continue
        [(_, reading)] = read_file(source)
        frame = dict(reading.frames)[row["outcome"]]
        if row["periods"]:
            found = frame[["year_from", "year_to"]].drop_duplicates().to_numpy().tolist()
            assert sorted(found) == periods(row["periods"])
        assert frame["area_key"].nunique() == int(row["areas"])
        for query, people in PEOPLE.get(path.name, {}).items():
            assert frame.query(query)["lower"].sum() == people
