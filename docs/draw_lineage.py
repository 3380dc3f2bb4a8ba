"""Print the method's part of the lineage graph for Graphviz:

uv run python docs/draw_lineage.py | tred | dot -Tsvg > docs/lineage.svg
"""

from itertools import groupby

from lifetab import scratch
from lifetab.engine.project import project

SHOWN = """
    int_counts int_protected_deaths
    int_deaths_unknown_age_spread int_deaths_misclassification int_deaths_adjusted
    int_births_at_risk int_abridged_counts int_infant_mortality int_beers_graduation int_vital_rates
    int_medicare_blend int_reference_ratios int_corrections int_kannisto_fit int_brass_fit
    int_probabilities_of_dying int_chiang_variances int_complete_tables int_abridged_tables
    int_five_year_counts int_corrected_tables
    int_smoothed_tables int_table_rows int_arriaga_by_age int_disclosure_gate life_tables
    decomposition_by_age int_modelled_tables int_monthly_deaths int_recent_tables
    int_expected_deaths nowcasts excess_deaths
"""


def folder(name: str) -> str:
    layer, subject = project().models[name].relative_to(project().root / "models").parts[:2]
    return subject if layer == "intermediate" else layer


names = sorted(SHOWN.split(), key=folder)
print("digraph { ranksep=0.25; fontname=Helvetica; labeljust=l; edge [color=gray40, arrowsize=0.7]")
print('node [shape=box, style="rounded,filled", fillcolor=white, fontname=Helvetica, height=0.3]')
for label, members in groupby(names, folder):
    print(f'subgraph cluster_{label} {{ label="{label}"; style=filled; color="#e8eef4"')
    print(*members, "}")
for name in names:
    for ancestor in sorted({*scratch.build_order(name)} & {*names} - {name}):
        print(ancestor, "->", name)
print("}")
