"""The macro that merges cells, on sets that need merging beside sets that do not."""

import duckdb

from lifetab.engine.project import project


def regrouped(cells, arguments):
    macro = project().render(f"{{{{ regroup('out', 'cells', ['k'], ['n'], {arguments}) }}}}").sql
    given = f"cells (k, age, age_end, n) as (values {', '.join(map(str, cells))})"
    return duckdb.sql(f"with {given}, {macro} select k, age, age_end, n from out order by all")


def test_one_source_merges_at_the_edges():
    merging = [("a", 0, 1, 1), ("a", 1, 5, 2), ("a", 5, 10, 4)]
    as_it_is = [("b", 0, 5, 8), ("b", 5, 10, 16)]
    with_a_hole = [("c", 0, 1, 32), ("c", 2, 5, 64), ("c", 5, 10, 128)]
    found = regrouped(merging + as_it_is + with_a_hole, "is_edge='age % 5 = 0'").fetchall()
    assert found == [("a", 0, 5, 3), ("a", 5, 10, 4), *as_it_is, ("c", 5, 10, 128)]


def test_two_sources_meet_on_the_ages_that_both_cover():
    unlike = [("a", 0, 1, 1), ("a", 1, 5, 2), ("a", 0, 5, 4)]
    alike = [("b", 0, 5, 8), ("b", 0, 5, 16)]
    ending_apart = [("c", 0, 5, 32), ("c", 0, 4, 64)]
    found = regrouped(unlike + alike + ending_apart, "members='2'").fetchall()
    assert found == [("a", 0, 5, 7), ("b", 0, 5, 24)]
