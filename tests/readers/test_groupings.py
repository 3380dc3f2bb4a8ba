"""Attributes of areas, and the groupings of regions."""

import itertools

import numpy as np
import pytest

from lifetab.errors import InputError
from lifetab.readers.groupings import infer_groupings, overlapping
from tests.readers.support import PLAIN, Loaded, load, refusal


def test_an_attributes_file_keeps_its_numbers_and_names_what_it_leaves():
    loaded = load(PLAIN, "area;z score;note\n06;-1,5;coast\ncañon district;0,25;hills\nOH;;flat\n")
    assert loaded.rows("area_key, attribute, value", "attributes") == [
        ("06", "z score", -1.5),
        ("custom:Cañon District", "z score", 0.25),
    ]
    assert '"note"' in loaded.rows("message", "notices")[0][0]


def test_thousands_are_not_taken_for_decimals():
    assert load('area,income\nOH,"70,300"\n').rows("value", "attributes") == [(70300,)]
    assert "decimal mark or a thousands separator" in refusal("area;income\nOH;70.300\n")


def test_the_index_leaves_out_its_code_for_missing_and_its_margins():
    index = (
        "ST,ST_ABBR,COUNTY,FIPS,M_TOTPOP,RPL_THEMES\n1,AL,Bibb,1007,9,0.25\n1,AL,Clay,1027,9,-999\n"
    )
    assert load(index).rows("area_key, attribute, value", "attributes") == [
        ("01007", "RPL_THEMES", 0.25)
    ]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (["area,x\nOH,1\nUT,2\nOH,3\n"], "line 4: this area has had a row already"),
        (["area,x\nOH,1\nUT,2\nTX,1O\n"], "line 4"),
        (["area,x\nOH,red\nUT,blue\n"], "no column of numbers"),
        (["area,RPL_THEMES\nOH,1\n", "area,rpl_themes\nOH,2\n"], "two values"),
        (["region,area,grouping\nA,OH,g\nB,OH,g\n"], '"A" and "B" share an area'),
        (["region,area,grouping\nA,UT,g\nB,49035,g\n"], '"A" and "B" share an area'),
        (["region,area,grouping\nA,OH,g\nA,UT,h\n"], 'line 3: the region "A" has had another'),
        (["region,area,order\nA,OH,1\nB,UT,1\n"], "an order of its own"),
        (["region,area,order\nA,OH,first\n"], "line 2: the order is"),
    ],
)
def test_a_fault_is_named(files, words):
    assert words in refusal(*files)


@pytest.mark.parametrize(
    "setting", [{"covariates": ["povrety"]}, {"quantile_groups": {"povrety": 3}}]
)
def test_a_setting_must_name_an_attribute(setting):
    with pytest.raises(InputError, match=r'names "povrety".*the nearest is "poverty"'):
        Loaded({"a.csv": "area,poverty,rent\nOH,1,2\n"}, **setting)
    with pytest.raises(InputError, match="no attributes file"):
        Loaded({"a.csv": PLAIN}, **setting)


def test_two_divisions_are_told_apart_in_any_order():
    grounds = {"N": "ab", "C": "cd", "S": "ef", "Urban": "abc", "Rural": "def"}
    for names in itertools.permutations(grounds):
        found = infer_groupings({name: frozenset(grounds[name]) for name in names})
        assert sorted(map(sorted, found)) == [["C", "N", "S"], ["Rural", "Urban"]]


@pytest.mark.parametrize("seed", range(20))
def test_no_inferred_grouping_has_regions_that_overlap(seed):
    rng = np.random.default_rng(seed)
    grounds = {str(n): frozenset(map(str, rng.choice(12, rng.integers(1, 6)))) for n in range(15)}
    found = infer_groupings(grounds)
    assert sorted(itertools.chain(*found)) == sorted(grounds)
    assert not any(overlapping({name: grounds[name] for name in each}) for each in found)


def test_a_code_for_a_missing_attribute_is_no_value():
    loaded = load("area,poverty,change\nA,5,-9\nB,-999,-12\nC,9999,3\nD,30,1\n")
    assert loaded.rows("value", "attributes") == [(-12,), (-9,), (1,), (3,), (5,), (30,)]


def test_a_few_counties_are_not_their_state():
    assert "only some of that state's counties" in refusal("region,area\nUtah,49049\n")
