"""Reports of the shared builds."""

from functools import cache

import pytest

from tests.report.reader import Reader
from tests.support.builds import LAPTOP
from tests.support.outputs import run

CAUTION = "here are far more deaths at ages 40-44 than the population and the other ages imply."


@pytest.fixture(scope="module")
def read(visit, once, request):
    """`read("demo")` gives the first view of `demo_output`'s report. A path opens as it is."""

    @cache
    def shared(build):
        output = request.getfixturevalue(f"{build}_output")
        return visit(once(f"{build}_report", lambda to: run("report", output, to)) / "report.html")

    def opened(build):
        if not isinstance(build, str):
            return Reader(visit(build))
        # Another test may have used the page. Leaving it by About draws everything afresh.
        report = Reader(shared(build)).go(page="about")
        report.page.set_viewport_size(LAPTOP)
        return report.go()

    return opened
