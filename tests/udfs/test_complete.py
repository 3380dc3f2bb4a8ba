import numpy as np
import pandas as pd
import pytest

from udfs.complete import complete_table


def test_a_constant_q_gives_the_geometric_table(call):
    q, deaths = 0.2, 50
    variance = call("qx_variance", q, deaths)
    assert variance == pytest.approx(0.04 * 0.8 / 50)
    table = call("complete_table", [q] * 121, [variance] * 100, 0.5, 0.25, 64.0, 0.5)
    assert table["age"] == list(range(101))
    np.testing.assert_allclose(table["lx"], 100_000 * 0.8 ** np.arange(101))
    np.testing.assert_allclose(table["ex"], 4.5 * (1 - 0.8 ** (121 - np.arange(101))))
    assert table["se_ex"][0] ** 2 == pytest.approx(5**2 * variance / (1 - 0.8**2))
    assert table["se_ex"][100] == pytest.approx(1 / (0.25 * 8))


def test_survivors_never_rise_and_the_deaths_sum_to_the_radix():
    rng = np.random.default_rng(7)
    qx = rng.uniform(0, 1, (500, 121)) ** rng.uniform(1, 12, (500, 1))
    qx[rng.random(qx.shape) < 0.1] = 0
    ones = np.ones(500)
    table = complete_table(qx, qx[:, :100] / 100, 0.12 * ones, 0.4 * ones, ones, 0.5 * ones)
    assert (np.diff(table.lx) <= 0).all()
    assert (table.lx > 0).all()
    assert np.isfinite(table.se_ex).all()
    np.testing.assert_allclose(table.dx.sum(axis=1), 100_000)


def test_the_cohort_recursion_by_hand(call):
    printed = call("cohort_deaths", [0.4] * 121, 1000.0, 200.0, False)
    published = call("cohort_deaths", [0.4] * 121, 1000.0, 200.0, True)
    assert len(printed) == 35
    # Populations of 720 and 432, then (432 - 108) * 0.8 or 432 * 0.8, each at a rate of 1/2.
    assert printed[:3] == pytest.approx([360, 216, 129.6])
    assert published[:3] == pytest.approx([360, 216, 172.8])


@pytest.mark.parametrize("sex", ["total", "male", "female"])
def test_new_york_2022_from_its_official_q(call, real_data, sex):
    """Deaths below 66 are recovered from the official se_qx; all other errors are computed."""
    official = pd.read_csv(real_data / "published/state_2022_ny.csv").query("sex == @sex")
    qx = official.qx.to_numpy()[:100]
    rates = qx / (1 - qx / 2)
    oldest = np.array(call("kannisto", rates[95:], 95, 95)["rates"])[5:]
    qx_to_120 = np.append(qx, oldest / (1 + oldest / 2))
    deaths = (qx**2 * (1 - qx) / official.se_qx.to_numpy()[:100] ** 2)[:66]
    *cohort, last = call("cohort_deaths", qx_to_120, deaths[65] / rates[65], deaths[65], True)
    variance = [call("qx_variance", q, d) for q, d in zip(qx, [*deaths, *cohort], strict=True)]
    first = official.iloc[0]
    factor = 1 - (first.lx - first.person_years) / first.dx

    table = call("complete_table", qx_to_120, variance, factor, oldest[0], last, 0.9)
    for name in ("se_qx", "se_ex"):
        np.testing.assert_allclose(table[name], official[name], rtol=0, atol=1e-7)
    for name in ("qx", "lx", "dx", "person_years", "person_years_above", "ex"):
        np.testing.assert_allclose(table[name], official[name], rtol=1e-5)
