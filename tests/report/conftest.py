"""Reports of the shared builds."""

import pytest

from tests.report.reader import Reader
from tests.support.outputs import run

CAUTION = "here are far more deaths at ages 40-44 than the population and the other ages imply."


@pytest.fixture
def read(visit, once, request):
    """`read("demo")` opens the report of `demo_output`, written once. A path opens as it is."""

    def opened(build):
        if isinstance(build, str):
            output = request.getfixturevalue(f"{build}_output")
            build = once(f"{build}_report", lambda to: run("report", output, to)) / "report.html"
        return Reader(visit(build))

    return opened
