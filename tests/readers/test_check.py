"""`lifetab check`."""

from lifetab import recipes
from lifetab.cli import main
from lifetab.recipes import Need
from tests.readers.support import PLAIN, by_age


def check(folder, capsys, **files):
    for name, content in files.items():
        (folder / name).write_text(content, encoding="utf-8")
    status = main(["check", str(folder)])
    assert sorted(path.name for path in folder.iterdir()) == sorted(files)
    return status, " ".join(capsys.readouterr().out.split())


def test_it_says_what_can_be_built_and_the_query_for_the_rest(tmp_path, capsys):
    status, text = check(tmp_path, capsys, ohio=by_age())
    assert status == 0
    assert "ohio (CDC WONDER): deaths from all causes" in text
    assert "2020, state: 1 abridged" in text
    assert "no complete table" in text
    assert "group by State; Year; Sex; Five-Year Age Groups; select 2020" in text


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
    published = {path.name.lower() for path in (real_data / "census/national").iterdir()}
    steps = recipes.population(Need(2019, 2021, "nation", (), False, False))
    assert len(steps) == 3
    assert {step.rpartition("/")[2] for step in steps} <= published
