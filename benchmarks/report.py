"""The report of a build: its size, and how soon Chromium shows it and answers a reader.

    uv run python -m benchmarks.report OUTPUT

OUTPUT is a build of all real counties, such as `python -m benchmarks real_counties --keep DIR`
leaves in DIR/real_counties-output. Each time runs until the frame is painted, with no GPU.
"""

import argparse
import os
import shutil
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from lifetab import cli

MEGABYTES, FIRST_VIEW, SELECTION = 15.0, 3.0, 0.3
ROUNDS = 5
SELECTIONS = {
    "a county's page": "place=county:49037",
    "a county of the largest state": "place=county:48201",
    "its females": "place=county:48201&sex=female",
    "its life table": "page=tables&place=county:48201",
    "the map of its state": "page=map&place=county:48201",
    "the map of all counties": "page=map&place=county:48201&set=counties",
    "that map for males": "page=map&place=county:48201&sex=male&set=counties",
    "higher or lower": "page=map&place=county:48201&sex=male&set=counties&show=verdict",
    "a county on that map": "page=map&place=county:06037&sex=male&set=counties&show=verdict",
    "their years of life lost": "page=map&place=county:06037&set=counties&measure=ypll_75_rate",
    "the nation's page": "place=nation:00",
}
# Seconds from setting the address, or with none from the start of loading, to the painted view.
SHOW = """async (address) => {
    const start = address ? performance.now() : 0;
    if (address) location.hash = address;
    const frame = () => new Promise(requestAnimationFrame);
    while (document.body?.dataset.ready !== location.hash) await frame();
    await new Promise((done) => setTimeout(done));
    return (performance.now() - start) / 1000;
}"""


def visit(page: Page, report: Path) -> dict[str, float]:
    page.goto(report.resolve().as_uri(), wait_until="commit")
    times = {"first view": page.evaluate(SHOW, None)}
    for name, address in SELECTIONS.items():
        page.wait_for_timeout(500)  # a reader's glance
        times[name] = page.evaluate(SHOW, address)
    return times


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    parser.add_argument("output", type=Path)
    output = parser.parse_args().output
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        parser.error("it needs chromium on PATH")
    if status := cli.main(["report", "--output", str(output)]):
        return status
    report = output / "report.html"
    rounds = []
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        for _ in range(ROUNDS):
            with browser.new_context(offline=True, viewport={"width": 1280, "height": 900}) as own:
                rounds.append(visit(own.new_page(), report))

    results = [("size", report.stat().st_size / 1e6, MEGABYTES, "MB")]
    for name in rounds[0]:
        target = FIRST_VIEW if name == "first view" else SELECTION
        results.append((name, median(times[name] for times in rounds), target, "s"))
    print(f"Medians of {ROUNDS}; {os.cpu_count()} cores at a load of {os.getloadavg()[0]:.1f}")
    for name, value, target, unit in results:
        verdict = "met" if value < target else "MISSED"
        print(f"{name:<32}{value:>6.2f} {unit:<3} under {target:g} {unit} ({verdict})")
    return int(any(value >= target for _, value, target, _ in results))


if __name__ == "__main__":
    raise SystemExit(main())
