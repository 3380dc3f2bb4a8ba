"""Made-up input files for the readers' tests, and a way to load them."""

import csv
import io
import tempfile
from pathlib import Path

import duckdb
import pytest

from lifetab import scratch
from lifetab.engine import settings
from lifetab.errors import InputError

FINAL = "Underlying Cause of Death, 2018-2023, Single Race"
PROVISIONAL = "Provisional Mortality Statistics, 2018 through Last Week"
TEN_YEAR = [
    ("< 1 year", "1"),
    ("1-4 years", "1-4"),
    *((f"{age}-{age + 9} years", f"{age}-{age + 9}") for age in range(5, 85, 10)),
    ("85+ years", "85+"),
    ("Not Stated", "NS"),
]
OHIO, UTAH = ("Ohio", "39"), ("Utah", "49")
MALE, FEMALE = ("Male", "M"), ("Female", "F")
HISPANIC, NOT_HISPANIC = ("Hispanic or Latino", "2135-2"), ("Not Hispanic or Latino", "2186-2")
BLANK = ("", "")

PLAIN = """year,area,sex,age,deaths,population
2020,06,male,0,1210,231000
2020,06,male,1-4,190,980500
2020,06,male,5-9,Suppressed,1270000
2020,06,male,10-14,0,1290000
2020,06,male,15-84,112000,15600000
2020,06,male,85+,41000,290000
2020,Cañon District,female,0-84,300,45000
2020,Cañon District,female,85+,120,900
"""


def wonder(
    group_by,
    rows,
    filters=("Year/Month: 2020",),
    dataset=FINAL,
    measures=("Deaths",),
    zeros=True,
    suppressed=True,
    date="Mar 3, 2025",
    caveats=(),
    delimiter="\t",
):
    """An export. Each row has a (label, code) pair for each grouping, then the measures."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["Notes", *(n for name in group_by for n in (name, f"{name} Code")), *measures])
    for row in rows:
        pairs, values = row[: len(group_by)], row[len(group_by) :]
        note = "Total" if BLANK in pairs else ""
        writer.writerow([note, *(cell for pair in pairs for cell in pair), *values])
    footer = ["---", f"Dataset: {dataset}", "Query Parameters:", *filters]
    footer += [f"Group By: {'; '.join(group_by)}", "Show Totals: True"]
    footer += [f"Show Zero Values: {zeros}", f"Show Suppressed: {suppressed}"]
    footer += ["---", f"Query Date: {date} 1:00:00 PM", "---", *caveats]
    writer.writerows([line] for line in footer)
    return text.getvalue()


def by_age(*filters, rows=None, **options):
    """Ohio's deaths in 2020 by ten-year age: 20 at the first age, then 30, 40 and so on."""
    if rows is None:
        rows = [(age, 20 + 10 * i, 5000 + i) for i, age in enumerate(TEN_YEAR[:-1])]
        rows.append((TEN_YEAR[-1], "Suppressed", "Not Applicable"))
    options.setdefault("measures", ("Deaths", "Population"))
    filters = (*filters, "States: Ohio (39)", "Year/Month: 2020")
    return wonder(["Ten-Year Age Groups"], rows, filters, **options)


class Loaded:
    """The raw tables of some files, given as text or bytes by name."""

    def __init__(self, files, **overrides):
        self.connection = duckdb.connect(config={"threads": 1})
        settings.write(self.connection, settings.resolve(overrides))
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                path = Path(folder, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content.encode() if isinstance(content, str) else content)
            scratch.read(self.connection, folder)

    def rows(self, columns, table="deaths", where="true"):
        query = f"select distinct {columns} from raw.{table} where {where} order by all"
        return self.connection.execute(query).fetchall()

    def counts(self):
        """Every observation, without where it came from."""
        tables = ("deaths", "population", "births", "medicare", "cause_deaths")
        return [self.rows("* exclude (file_id, line)", table) for table in tables]


def load(*contents, **named):
    return Loaded({f"file{i}.csv": content for i, content in enumerate(contents, 1)} | named)


def refusal(*contents, **named):
    """The message with which these files are refused."""
    with pytest.raises(InputError) as error:
        load(*contents, **named)
    return str(error.value)
