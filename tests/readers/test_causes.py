"""Deaths by cause, from WONDER and from the plain layout."""

import csv

import pytest

from lifetab.readers import causes
from tests.readers.support import by_age, load, refusal, wonder

LIST_113 = [
    (("#Malignant neoplasms (C00-C97)", "GR113-019"), 500),
    (("Malignant neoplasm of breast (C50)", "GR113-029"), 80),
    (("Major cardiovascular diseases (I00-I78)", "GR113-053"), 900),
    (("#Diseases of heart (I00-I09,I11,I13,I20-I51)", "GR113-054"), 700),
]
RANKABLE = [("rankable", "Diseases of heart", 700), ("rankable", "Malignant neoplasms", 500)]


def plain(rows):
    return "year,area,cause,deaths\n" + "".join(f'2020,US,"{cause}",{n}\n' for cause, n in rows)


def by_cause(loaded):
    return loaded.rows("cause_list, cause, value", "cause_deaths")


def test_the_113_list_is_split_into_rankable_and_finer_causes():
    loaded = load(wonder(["ICD-10 113 Cause List"], LIST_113))
    assert by_cause(loaded) == [("detailed", "Malignant neoplasm of breast", 80), *RANKABLE]
    assert loaded.rows("*") == []


@pytest.mark.parametrize("part", [0, 1], ids=["labels", "codes"])
def test_the_113_list_is_known_in_the_plain_layout_too(part):
    assert by_cause(load(plain((cause[part], n) for cause, n in LIST_113))) == RANKABLE


def test_a_cause_column_holds_the_users_own_categories_and_all_deaths():
    loaded = load(plain([("", 100), ("Falls", 30), ("Other", 70)]))
    assert by_cause(loaded) == [("custom", "Falls", 30), ("custom", "Other", 70)]
    assert loaded.rows("value") == [(100,)]


def test_nested_causes_outside_the_list_are_named():
    message = refusal(plain([("Cancer (C00-C97)", 30), ("Breast (C50)", 5)]))
    assert '"Cancer (C00-C97)" and "Breast (C50)" are nested' in message
    rows = [(("Neoplasms", "C00-D48"), ("Benign", "D10-D36"), 20)]
    assert "ICD Chapter and ICD Sub-Chapter" in refusal(
        wonder(["ICD Chapter", "ICD Sub-Chapter"], rows)
    )
    assert "nest" in refusal(wonder(["ICD-10 130 Cause List (Infants)"], [(("Any", "1"), 20)]))


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        (["ICD-10 Codes: I00-I99 (Diseases of the", "circulation)"], "Diseases of the circulation"),
        (["UCD - Drug/Alcohol Induced Causes: Drug-induced causes"], "Drug-induced causes"),
        (["ICD-10 113 Cause List: All other diseases (Residual)"], "All other diseases (Residual)"),
        (
            ["ICD-10 Codes: X40-X44 (Accident); X60-X64 (Suicide); X85 (Assault);", "Y10-Y14 (?)"],
            "Drug overdose",
        ),
    ],
)
def test_a_filtered_export_is_one_named_cause_and_not_all_deaths(limit, name):
    loaded = load(by_age(*limit))
    assert loaded.rows("*") == []
    assert loaded.rows("cause_list, cause", "cause_deaths") == [(name, name)]


def test_no_code_belongs_to_two_rankable_causes():
    codes = causes.rankable_codes().values()
    assert len(codes) == 52
    assert sum(map(len, codes)) == len(frozenset().union(*codes))


def test_no_code_belongs_to_two_finer_causes_and_they_fill_the_rankable_ones_that_they_divide():
    finer = [c.codes for c in causes.listed_causes().values() if c.cause_list == "detailed"]
    together = frozenset().union(*finer)
    assert sum(map(len, finer)) == len(together)
    for codes in finer:
        assert all(codes < whole or not codes & whole for whole in causes.rankable_codes().values())
    assert causes.parse_codes("C00-C26 C30-C34 I20-I22 X60-X84") <= together


def test_the_seed_agrees_with_wonders_own_labels(real_data):
    path = real_data / "wonder/national/cause113_1999_2020_pooled_age5_sex.txt"
    with path.open(encoding="latin-1") as stream:
        rows = {tuple(row[1:3]) for row in csv.reader(stream, delimiter="\t") if len(row) > 3}
    rows = {(label, code) for label, code in rows if code.startswith("GR113")}
    assert len(rows) > 130
    for label, code in rows:
        name = causes.rankable_name(code)
        assert (name is not None) == label.startswith("#"), label
        assert name is None or causes.split_label(label)[1] == causes.rankable_codes()[name]
        listed = causes.listed_cause(code)
        assert listed is None or causes.split_label(label)[1] == listed.codes, label
