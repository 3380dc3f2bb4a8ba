"""The builds that the output tests read, and a browser that reports every fault."""

import os
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from lifetab.demo import plain, simulate, simulate_states, wonder
from tests.support import gather, months
from tests.support.outputs import HOSTILE_NAMES, TOO_SMALL, publish
from tests.support.schedules import cause, counts, write

LONG_CAUSE = (
    "Accidental poisoning by and exposure to narcotics and psychodysleptics [hallucinogens], "
    "not elsewhere classified, with Pneumonoultramicroscopicsilicovolcanoconiosis"
)
HOSTILE_CAUSE = '=HYPERLINK("x"),<img src=x onerror=console.error(1)>'
LAPTOP = {"width": 1280, "height": 900}
QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def district_input(once):
    """Utah and districts of it with awkward names, for a final year and a provisional one."""

    def fill(folder):
        years = (2020, 2021)
        sizes = dict.fromkeys(HOSTILE_NAMES, 60_000) | {TOO_SMALL: 1_500}
        districts = plain.counts(simulate(sizes, years, seed=5), plain.ABRIDGED)
        state = plain.counts(simulate_states(["49"], years, seed=5))
        districts = districts.assign(area_type="custom", parent_area="UT")
        for name, rows in (("districts", districts), ("state", state)):
            plain.write(folder / f"{name}.csv", rows.assign(is_provisional=rows["year"] == 2021))

    return once("district_input", fill)


@pytest.fixture(scope="session")
def district_output(district_input, once):
    return once(
        "district_output", lambda folder: publish(district_input, folder, {"pool_years": 2})
    )


@pytest.fixture(scope="session")
def strict_output(district_input, once):
    settings = {"disclosure": "strict"}
    return once("strict_output", lambda folder: publish(district_input, folder, settings))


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


@pytest.fixture(scope="session")
def utah_output(real_data, once):
    """Simulated deaths, suppressed as WONDER would, on the real populations of Utah's counties.
    truth.parquet has the true life expectancy of each county and sex."""

    def build(folder):
        source = gather(real_data, folder / "input", "census/county/cc-est2024-syasex-49.csv")
        census = pd.read_csv(source / "cc-est2024-syasex-49.csv").query("YEAR == 5")  # July 2023
        census["area"] = [f"49{county:03}" for county in census["COUNTY"]]
        names = dict(zip(census["area"], census["CTYNAME"] + ", UT", strict=True))
        model = simulate(dict.fromkeys(names, 1e6), [2023], seed=6)
        people = np.array(
            [
                census.loc[census["area"] == key.area, f"TOT_{key.sex.upper()}"]
                for key in model.keys.itertuples()
            ]
        )
        oldest = model.population[:, 85:] / model.population[:, 85:].sum(axis=1, keepdims=True)
        exposure = np.hstack([people[:, :85], people[:, 85:] * oldest])
        counties = replace(
            model,
            population=np.pad(people, ((0, 0), (0, 35))),
            deaths=np.random.default_rng(6).poisson(exposure * model.rates),
            unstated_deaths=np.zeros(len(people), dtype=int),
        )
        for name, grid in (("age5", plain.FIVE_YEARS), ("age10", plain.TEN_YEARS), ("all", None)):
            wonder.write_deaths(source / f"deaths_{name}.txt", counties, names, grid)
        publish(source, folder, {})
        truth = model.keys.assign(truth=model.life_expectancy(), people=people.sum(axis=1))
        truth.to_parquet(folder / "truth.parquet")

    return once("utah_output", build)


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("the browser tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_FLAGS)


@pytest.fixture(scope="module")
def visit(browser):
    """Opens a file. The module fails if a page logs an error or asks for anything else."""
    faults = []
    context = browser.new_context(viewport=LAPTOP, offline=True)

    def open_page(path, ready="body[data-ready]"):
        page = context.new_page()
        own = (path.as_uri(), "data:", "blob:")
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.goto(path.as_uri())
        page.wait_for_selector(ready, state="attached", timeout=120_000)
        return page

    yield open_page
    context.close()
    assert faults == []
