"""A file gives the same counts however it was saved or packed, within stated limits."""

import csv
import datetime
import gzip
import io
import random
import zipfile

import openpyxl
import pandas as pd
import pytest

from lifetab.readers import limits, text
from lifetab.readers.folder import Source
from tests.readers import fuzz
from tests.readers.support import PLAIN, by_age, load, refusal


def rows_of(content):
    return list(csv.reader(io.StringIO(content), delimiter="\t" if "\t" in content else ","))


def written(rows, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows(rows)
    return stream.getvalue()


def each_cell(content, change, **dialect):
    return written([[change(cell) for cell in row] for row in rows_of(content)], **dialect)


def with_thousands(mark):
    def change(cell):
        is_count = cell.isdigit() and cell not in ("2020", "06")
        return f"{int(cell):,}".replace(",", mark) if is_count else cell

    return change


def workbook(*sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for position, rows in enumerate(sheets):
        sheet = book.create_sheet() if position else book.active
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def retyped(content):
    """Cells as a spreadsheet takes them: numbers lose zeros, and age groups become dates."""
    dates = {
        "1-4": (2025, 1, 4),
        "5-9": (2025, 5, 9),
        "10-14": (2014, 10, 1),
        "5-14": (2025, 5, 14),
    }
    return [
        [int(c) if c.isdigit() else datetime.date(*dates[c]) if c in dates else c for c in row]
        for row in rows_of(content)
    ]


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


SAVES = {
    "semicolons": lambda c: written(rows_of(c), delimiter=";"),
    "pipes and quotes": lambda c: written(rows_of(c), delimiter="|", quoting=csv.QUOTE_ALL),
    "old Mac lines": lambda c: written(rows_of(c), lineterminator="\r"),
    "byte-order mark": lambda c: c.encode("utf-8-sig"),
    "Latin-1": lambda c: c.encode("latin-1"),
    "UTF-16": lambda c: c.encode("utf-16"),
    "UTF-16 unmarked": lambda c: c.encode("utf-16-be"),
    "title rows": lambda c: "Deaths by age, 2020\n\n" + c,
    "empty rows": lambda c: written(r for row in rows_of(c) for r in (row, [], [""] * len(row))),
    "padded rows": lambda c: written(row + [""] * (9 - len(row)) for row in rows_of(c)),
    "padded cells": lambda c: each_cell(c, lambda cell: f" {cell}\u00a0"),
    "capitals": lambda c: c.upper().replace("CAÑON DISTRICT", "Cañon District"),
    "thousands commas": lambda c: each_cell(c, with_thousands(",")),
    "thousands spaces": lambda c: each_cell(c, with_thousands("\u202f"), delimiter=";"),
    "workbook": lambda c: workbook(retyped(c)),
    "workbook with notes": lambda c: workbook([["Made in March"]], [["Title"], *retyped(c)]),
    "gzip": lambda c: gzip.compress(c.encode()),
    "zip": lambda c: zipped(**{"../a.csv": c, "README.txt": "Hi", "__MACOSX/._a.csv": "\0"}),
}


@pytest.fixture(scope="module", params=[PLAIN, by_age()], ids=["plain", "WONDER"])
def sample(request):
    return request.param, load(request.param).counts()


@pytest.mark.parametrize("save", SAVES.values(), ids=SAVES)
def test_a_resaved_file_gives_the_same_counts(sample, save):
    content, counts = sample
    assert load(save(content)).counts() == counts


def test_parquet_gives_the_same_counts():
    frame = pd.read_csv(io.StringIO(PLAIN), dtype={"sex": "category", "population": float})
    assert load(frame.to_parquet()).counts() == load(PLAIN).counts()


@pytest.mark.parametrize("save", ["semicolons", "UTF-16", "Latin-1", "title rows", "empty rows"])
def test_the_fast_parser_agrees_with_the_careful_one(monkeypatch, save):
    content = SAVES[save](PLAIN.replace("\n2020,06,male,85", "\n\n2020,06,male,85"))
    careful = load(content).rows("*")
    monkeypatch.setattr(text, "_BULK_BYTES", 0)
    assert load(content).rows("*") == careful


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16-le"])
@pytest.mark.parametrize("name", ["Doña Ana", "O\u2019Brien \u2013 Coös"])
def test_a_lone_accent_far_down_a_file_is_kept(encoding, name):
    rows = "".join(f"2020,Ward {number},1000\n" for number in range(15_000))
    loaded = load(f"year,area,population\n{rows}2020,{name},7\n".encode(encoding))
    assert loaded.rows("area_key", "population", "value = 7") == [(f"custom:{name}",)]


@pytest.mark.parametrize("content", [PLAIN, PLAIN.replace("ñ", "n")], ids=["UTF-8", "ASCII"])
def test_text_that_duckdb_reads_as_it_is_needs_no_copy(tmp_path, content):
    (tmp_path / "a").write_bytes(content.encode())
    assert not text.TextSheet(Source("a", tmp_path / "a")).tidy_copy(tmp_path / "b")


def test_a_column_shows_its_own_decimal_mark():
    content = "year;area;deaths;population\n2020;A;1.234;1.200.000\n2020;B;0,5;2.000\n"
    loaded = load(content)
    assert loaded.rows("value") == [(0.5,), (1234,)]
    assert loaded.rows("value", "population") == [(2000,), (1_200_000,)]
    assert "one way" in refusal(content.replace("1.234", "1.5"))


@pytest.mark.parametrize("seed", range(4))
def test_shuffling_and_splitting_change_nothing(seed):
    rng = random.Random(seed)
    header, *rows = rows_of(PLAIN)
    rng.shuffle(rows)
    cut, order = rng.randrange(1, len(rows)), rng.sample(range(6), 6)
    parts = [[header, *rows[:cut]], [header, *rows[cut - 1 :]]]
    files = [written([row[i] for i in order] for row in part) for part in parts]
    assert load(*files).counts() == load(PLAIN).counts()


def test_documents_hidden_files_and_lock_files_are_skipped():
    names = ["README", "a/PROVENANCE.tsv", "notes.md", "~$book.xlsx", ".DS_Store", ".git/config"]
    assert load(PLAIN, **dict.fromkeys(names, "\0")).rows("path", "files") == [("file1.csv",)]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 99, "not a text, Excel or Parquet file"),
        (gzip.compress(PLAIN.encode())[:-9], "cut short"),
        (workbook(rows_of(PLAIN))[:-40], "cut short"),
        (pd.DataFrame({"year": [2020]}).to_parquet()[:-9], "cut short"),
        (workbook([*rows_of(PLAIN), [2020, "UT", "male", 0, "=1+1"]]), "cell E10"),
        (gzip.compress(gzip.compress(gzip.compress(PLAIN.encode()))), "inside two others"),
        (gzip.compress(b"0" * 2**26), "unpacks to more than 32 MB"),
        (zipped(a="0" * 2**26), "unpacks to more than 32 MB"),
        ("year,area,deaths\n" + "x" * 100_001, "line 2: the line is over the limit"),
        ("a," * 1001, "more than 1,000 columns"),
    ],
    ids=range(11),
)
def test_damaged_and_oversized_files_are_refused(content, reason):
    assert reason in refusal(content)


@pytest.mark.parametrize("measure", [{}, {"deaths": [5]}], ids=["records", "counts"])
def test_damaged_parquet_pages_are_refused(measure):
    frame = pd.DataFrame({"year": [2020], "area": ["Townsend"], "sex": "m", "age": 0} | measure)
    content = frame.to_parquet(compression=None)
    assert "damaged" in refusal(content.replace(b"Townsend", b"Town\xcd\xcdnd"))
    assert "damaged" in refusal(content[:4] + b"\x0f" * 8 + content[12:])


def test_a_workbook_with_one_far_cell_is_refused_before_it_is_spread_out():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(stream)
    assert "more than 20,000,000 cells" in refusal(stream.getvalue())


@pytest.mark.parametrize(
    "limit", ["MAX_FILES", "MAX_FILE_BYTES", "MAX_TABLE_BYTES", "MAX_UNPACKED_BYTES"]
)
def test_each_limit_is_enforced(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert "limit" in refusal(PLAIN, gzip.compress(PLAIN.encode()))


@pytest.mark.parametrize("parser", fuzz.SAMPLES)
def test_damaged_files_are_refused_or_keep_the_rules(parser):
    accepted = [fuzz.try_seed(parser, seed) for seed in range(40)]
    assert 0 < sum(accepted) < 40
