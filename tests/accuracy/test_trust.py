"""Real files, added one by one or spoiled: a few of the trials that the benchmarks run."""

import pytest

from benchmarks import added_files, spoiled

pytestmark = pytest.mark.slow

# Small files, and a few large ones that overlap them.
SOURCES = (
    "wonder/state/final_2018_2021_sex_age10.txt",
    "wonder/state/final_2018_2021_*totals.txt",
    "wonder/state/both_sexes_*",
    "monthly/state_age5/2018_2021_*",
    "census/state_civilian/sc-est2019*",
    "census/state_syasex/*-1[25].xlsx",
)


@pytest.fixture(scope="module")
def unspoiled(real_data):
    with added_files.build_matching(real_data, spoiled.REAL) as built:
        yield built


def test_the_cross_checks_let_the_real_state_files_pass(unspoiled):
    [(tables, doubted, years)] = unspoiled.execute(
        "select count(*), count_if(table_id in (select table_id from int_cautions "
        "where is_cross_check)), count(distinct year) from int_tables where is_built"
    ).fetchall()
    assert years == 25
    assert doubted / tables < 0.02
    assert unspoiled.execute("from int_findings where is_wrong").fetchall() == []


@pytest.mark.parametrize("seed", range(3))
def test_adding_true_files_does_no_harm(real_data, unspoiled, seed):
    final = added_files.figures_of(unspoiled)
    steps = list(added_files.draw(real_data, seed, 3, SOURCES))
    steps[0].append(real_data / "wonder/state/final_2018_2021_sex_age5.txt")
    assert list(added_files.harms(real_data, steps, final)) == [[]] * 3


def test_spoiled_counts_are_refused_withheld_or_marked(unspoiled):
    counts = unspoiled.execute(spoiled.COUNTS).df()
    clean = spoiled.figures(counts)
    trials = spoiled.trials(counts, clean, list(spoiled.WAYS), seed=0)
    assert (trials["outcome"] == "marked").sum() >= 20
    assert spoiled.caught_share(trials["outcome"]) >= 0.95
