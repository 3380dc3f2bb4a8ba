"""NCHS's multiple-cause files, from records written here by its layout."""

import io
import random
import struct
import zipfile
import zlib

import inflate64
import pytest

from lifetab.errors import InputError
from tests.readers.support import Loaded, load, refusal
from tests.readers.test_extracts import EVERYONE, accounts, ages

USUAL = {20: "1", 65: "06", 69: "M", 70: "1070", 102: "2022", 146: "I64", 484: "100", 489: "01"}


def lines(*records):
    """Each record is the texts that differ from the usual, by their first position."""
    text = ""
    for record in records:
        line = [" "] * 490
        for position, value in (USUAL | record).items():
            line[position - 1 : position - 1 + len(value)] = value
        text += "".join(line) + "\r\n"
    return text


def test_every_unit_under_a_year_is_age_0():
    codes = ["1087", "1104", "2006", "4027", "5999", "6001", "9999", "1999"]
    assert ages(load(lines(*({70: code} for code in codes)))) == [
        (-1, 2),
        (0, 4),
        (85, 1),
        (100, 1),
    ]


def test_a_public_file_is_the_nations_without_its_foreign_residents():
    loaded = load(lines({}, {20: "3"}, {20: "4"}))
    assert loaded.rows("area_key, value", where=EVERYONE) == [("00", 2)]
    assert accounts(loaded) == {"used": 2, "foreign resident": 1}


def test_a_state_has_all_its_deaths_and_counties_are_counted_if_they_have_people():
    text = lines({29: "UT", 35: "035"}, {29: "UT", 35: "999"}, {29: "PR", 35: "001"})
    assert load(text).rows("area_key, value", where=EVERYONE) == [("49", 2)]
    loaded = load(text, "year,area,sex,age,population\n2022,49035,male,0+,1000\n")
    assert loaded.rows("area_key, value", where=EVERYONE) == [("49", 2), ("49035", 1), ("49999", 1)]
    assert loaded.rows("area_key", where="population_group != 'all'") == [("49",)]
    assert accounts(loaded) == {"used": 2, "resident of a territory": 1}


@pytest.mark.parametrize(
    ("record", "group", "basis"),
    [
        ({102: "2003", 445: "18", 489: "  "}, "nh_api", "bridged"),
        ({102: "2017", 445: "02", 489: "15"}, "nh_black", "bridged"),
        ({102: "2018", 445: "02", 489: "15"}, "nh_multiracial", "single"),
        ({102: "2021", 489: "10"}, "nh_asian", "single"),
        ({450: "4", 489: "11"}, "nh_nhopi", "single"),
        ({484: "260", 489: "02"}, "hispanic", "single"),
        ({484: "998"}, "all", "single"),
    ],
)
def test_race_by_year(record, group, basis):
    assert load(lines(record)).rows("max(population_group), max(race_basis)") == [(group, basis)]


def test_a_record_with_no_race_stays_on_its_years_basis():
    assert load(lines({}, {445: "01", 489: "  "})).rows("race_basis, value", where=EVERYONE) == [
        ("single", 2)
    ]


def test_opioid_overdose_needs_an_overdose_and_an_opioid():
    conditions = [("X42", "X42  T404"), ("Y12", "T401 Y12"), ("X44", "T405"), ("V892", "T404")]
    loaded = load(lines(*({146: cause, 344: others} for cause, others in conditions)))
    found = loaded.rows("cause, value", "cause_deaths", f"cause = cause_list and {EVERYONE}")
    assert found == [("Drug overdose", 3), ("Opioid overdose", 2), ("Synthetic opioid overdose", 1)]


@pytest.mark.parametrize(
    "table",
    [
        "restatus,monthdth,sex,age,year,ucod,hispanic,racer40\n1,6,M,1070,2022,I64,100,1\n",
        "resident_status,month_of_death,sex,detail_age_type,detail_age,current_data_year,"
        "icd_code_10th_revision,hispanic_origin,race_recode_40\n1,06,M,1,070,2022,I64,100,01\n",
    ],
    ids=["NBER", "Kaggle"],
)
def test_a_csv_form_gives_the_same_counts(table):
    assert load(table).counts() == load(lines({})).counts()


def test_the_real_kaggle_extract_is_one_month_of_the_nation(real_data):
    loaded = load((real_data / "records/DeathRecords.csv").read_bytes())
    assert loaded.rows("area_key, year_to, race_basis") == [("00", 2014, "bridged")]
    assert accounts(loaded) == {"partial year": 55}


def test_a_zip_file_from_windows_is_unpacked():
    data, deflater, stream = lines({}, {70: "1050"}).encode(), inflate64.Deflater(), io.BytesIO()
    packed = deflater.deflate(data) + deflater.flush()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("VS22MORT.DUSMCPUB", packed)
    zipped = bytearray(stream.getvalue())
    for method in (8, zipped.rindex(b"PK\1\2") + 10):
        struct.pack_into("<H4xIII", zipped, method, 9, zlib.crc32(data), len(packed), len(data))
    assert load(bytes(zipped)).counts() == load(data).counts()
    zipped[60] ^= 1
    assert "damaged" in refusal(bytes(zipped))


def test_a_line_that_is_cut_or_shifted_is_refused():
    assert "line 2: the line is shorter" in refusal(lines({}, {})[:700])
    assert "line 2" in refusal(lines({}) + " " + lines({}))


def test_a_damaged_file_gives_no_traceback():
    chance, refused = random.Random(0), 0
    places = [position + offset for position in (*USUAL, 29, 35, 344) for offset in (-1, 0)]
    for _ in range(30):
        data = bytearray(lines({}, {29: "UT", 35: "035"}, {}).encode())
        at = 492 + chance.choice(places)
        data[at : at + chance.randrange(3)] = chance.choice(
            [b"\1", b'"', b"\n", b"\xe9", b"7", b""]
        )
        try:
            Loaded({"deaths.txt": bytes(data)})
        except InputError:
            refused += 1
    assert refused > 15


def test_the_territories_file_is_named_and_left_out():
    loaded = load(lines({29: "PR"}, {29: "US"}))
    assert accounts(loaded) == {"died in a territory": 2}
    assert "territories" in loaded.rows("description", "files")[0][0]
