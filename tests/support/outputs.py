"""Small published builds, and ways to read what the commands make of them."""

import csv
import shutil
from decimal import ROUND_HALF_UP, Decimal

import duckdb
import openpyxl

from lifetab import cli, scratch
from lifetab.engine.project import project
from lifetab.engine.publishing import Mart, Output
from lifetab.published import DATABASE, open_published

HOSTILE_NAMES = [
    "=1+1",
    "<script>",
    "O'Brien; --",
    "</script><img src=x onerror=console.error(1)>",
    "../../../escaped",
    "@SUM(A1)",
    "<r>bold</r>",
    "North/East",
    "north east",
    "constructor",
    "49",  # the user's own district, not Utah
]
TOO_SMALL = "Hamlet"


def publish(input_folder, output_folder, settings):
    """Publish a scratch build: the real SQL, without the half minute of dbt and its checks."""
    connection = scratch.build(input_folder, settings)
    output = Output(output_folder)
    output.claim()
    marts = [Mart(name) for name, path in project().models.items() if path.parts[-3] == "marts"]
    output.publish(connection, marts)
    output.release()


def link(published, folder):
    """An output folder of one's own with a copy of a published database."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / DATABASE).unlink(missing_ok=True)
    shutil.copyfile(published / DATABASE, folder / DATABASE)
    return folder


def altered(published, folder, sql):
    """A copy of a published database in `folder`, changed by `sql`."""
    shutil.copyfile(published / DATABASE, folder / DATABASE)
    with duckdb.connect(folder / DATABASE) as connection:
        connection.execute(sql)
    return folder


def run(command, published, folder, *options):
    """Run a command on a published build, writing into `folder`."""
    assert cli.main([command, "--output", str(link(published, folder)), *options]) == 0
    return folder


def query(output, sql, *parameters):
    with open_published(output) as connection:
        return connection.execute(sql, parameters).fetchall()


def sheet_of(path):
    return openpyxl.load_workbook(path).active


def cells_of(path):
    return [list(row) for row in sheet_of(path).iter_rows(values_only=True)]


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def shown(value, digits=1, signed=False):
    """A mart's value as a reader should see it."""
    rounded = Decimal(value).quantize(Decimal(10) ** -digits, ROUND_HALF_UP)
    sign = "\N{MINUS SIGN}" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):,}"
