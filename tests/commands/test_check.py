"""`lifetab check`."""

import re

from lifetab.cli import main
from lifetab.commands import recipes
from lifetab.commands.recipes import Need
from tests.readers.support import PLAIN, by_age


def check(folder, capsys, **files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode())
    status = main(["check", str(folder)])
    assert sorted(path.name for path in folder.iterdir()) == sorted(files)
    return status, " ".join(capsys.readouterr().out.split())


def test_it_says_what_can_be_built_and_the_query_for_the_rest(tmp_path, capsys):
    status, text = check(tmp_path, capsys, ohio=by_age())
    assert status == 0
    assert "ohio (CDC WONDER): deaths from all causes" in text
    assert "2020, state: 1 abridged" in text
    assert "2020, state: 1 complete, calibrated route from 2019" in text
    assert "corrected" not in text
    assert "group by State; Year; Sex; select 2019-2020" in text


def test_it_names_the_census_file_for_a_missing_population(tmp_path, capsys):
    deaths = "year,area,age,deaths\n2022,49025,0-84,60\n2022,49025,85+,20\n"
    status, text = check(tmp_path, capsys, kane=deaths)
    assert status == 1
    assert "2020-2022/counties/asrh/cc-est2022-agesex-49.csv" in text


def test_it_shows_the_limit_of_a_cause_export_and_what_to_get_instead(tmp_path, capsys):
    status, text = check(tmp_path, capsys, flu=by_age("ICD-10 Codes: J10 (Influenza)"))
    assert status == 1
    assert 'limited to ICD-10 Codes: "J10 (Influenza)" (footer, line 17)' in text
    assert "Start with deaths from all causes" in text


def test_it_describes_the_good_files_beside_the_faults(tmp_path, capsys):
    status, text = check(tmp_path, capsys, good=by_age(), bad=PLAIN.replace(",190,", ",-1,"))
    assert status == 1
    assert "good (CDC WONDER)" in text
    assert "bad, line 3" in text


def test_the_national_census_files_are_named_as_published(real_data):
    published = {path.name for path in (real_data / "census/national").iterdir()}
    steps = recipes.population(Need(2019, 2021, "nation", (), False, False))
    assert len(steps) == 3
    assert {step.rpartition("/")[2] for step in steps} <= published


def test_recipes_name_files_and_databases_that_exist():
    def text(recipe, *need):
        return " ".join(recipe(Need(*need)))

    assert "/SC-EST2020-ALLDATA6.csv" in text(recipes.population, 2020, 2020, "state", (), 0, 0)
    assert "natality-expanded" in text(recipes.births, 2021, 2021, "nation", (), True, False)
    assert "Race 6" not in text(recipes.births, 2012, 2012, "nation", (), True, False)
    # No vintage reaches back past its census, and only the single-race database has 2021.
    pooled = text(recipes.deaths, 2019, 2023, "county", ("49",), False, False, True)
    assert "ucd-icd10-expanded" in pooled
    assert re.findall(r"for ([\d-]+), Census file \S+/(\S+)", pooled) == [
        ("2019", "cc-est2019-agesex-49.csv"),
        ("2020-2023", "cc-est2023-agesex-49.csv"),
    ]
    both = text(recipes.deaths, 2017, 2021, "county", ("49",), False, False, True)
    assert re.findall(r"(ucd-icd10[\w-]*)\.html.*?select ([\d-]+)", both)[:2] == [
        ("ucd-icd10", "2017"),
        ("ucd-icd10-expanded", "2018-2021"),
    ]
    # Texas has 254 counties, and a year of one has 2 sexes by 23 ages, 4 origins and 7 races.
    assert "in TX, with at most 58 areas" in text(
        recipes.deaths, 2020, 2020, "county", ("48",), 1, 0
    )
    assert "at most 45 areas" in text(recipes.months, 2018, 2023, "state", (), 0, 1)
    assert "select 1999-2000" in text(recipes.deaths, 1990, 2000, "state", (), 0, 0)


def test_it_says_what_a_nowcast_and_excess_deaths_lack(tmp_path, capsys):
    ages, months = ("0", "1-84", "85+"), [(2022, m) for m in range(1, 13)] + [(2023, 1)]
    rows = [f"{y},{m},{area},{age},20," for y, m in months for area in ("OH", "UT") for age in ages]
    rows += [f"2021,,OH,{age},,9000" for age in ages]
    counts = "\n".join(["year,month,area,age,deaths,population", *rows])
    _, text = check(tmp_path, capsys, counts=counts)
    assert "state (2), 2022-01 to 2023-01" in text
    assert "Ohio: the counts for a nowcast of 2023 are there" in text
    assert "Utah: a nowcast of 2023 lacks the population by age of 2022 or 2021" in text
    assert "Ohio and 1 more: excess deaths lack deaths and population by age" in text
    assert "group by State; Year; Sex; Five-Year Age Groups; select 2015-2019" in text
