"""Reports of the shared builds, and one small build of awkward cases."""

import pandas as pd
import pytest

from tests.report.reader import Reader
from tests.support import months
from tests.support.outputs import publish, run
from tests.support.schedules import cause, counts, write

LONG_CAUSE = (
    "Accidental poisoning by and exposure to narcotics and psychodysleptics [hallucinogens], "
    "not elsewhere classified, with Pneumonoultramicroscopicsilicovolcanoconiosis"
)
HOSTILE_CAUSE = '=HYPERLINK("x"),<img src=x onerror=console.error(1)>'
CAUTION = "here are far more deaths at ages 40-44 than the population and the other ages imply."


@pytest.fixture(scope="session")
def odd_output(once):
    """Ohio by month into an unfinished year; Texas with a missing year and odd causes; districts
    with a mistyped count, too few people, or a total only."""

    def build(folder):
        texas = [counts("TX", year, level=1 + (year - 2016) / 20) for year in (2016, 2018, 2019)]
        causes = [
            cause(rows, name, (rows.deaths * share * step).round())
            for step, rows in enumerate(texas, start=1)
            for name, share in ((LONG_CAUSE, 0.05), (HOSTILE_CAUSE, 0.02))
        ]
        districts = [
            counts(name, year, sex, size=size)
            for name, size in (("Slip", 700), ("Sound", 700), ("Hamlet", 0.4))
            for year in (2020, 2021)
            for sex in ("male", "female")
        ]
        districts[2].loc[districts[2].age == "40-44", "deaths"] *= 14
        total = {"year": [2021], "area": "Total only", "sex": "total", "age": "all"}
        files = {
            "ohio": [
                *months.years_of("OH"),
                months.year_of("OH", 2020, (1.2,) * 12),
                months.year_of("OH", 2021, (1.1,) * 6),
            ],
            "texas": texas,
            "causes": causes,
            "districts": districts,
            "total": [pd.DataFrame(total).assign(deaths=400, population=50_000)],
        }
        settings = {"smoothing": False, "max_interval_width": 8}
        publish(write(folder / "in", **files), folder, settings)

    return once("odd_output", build)


@pytest.fixture
def read(visit, once, request):
    """`read("demo")` opens the report of `demo_output`, written once. A path opens as it is."""

    def opened(build):
        if isinstance(build, str):
            output = request.getfixturevalue(f"{build}_output")
            build = once(f"{build}_report", lambda to: run("report", output, to)) / "report.html"
        return Reader(visit(build))

    return opened
