"""The arrows of the whole graph, and a picture of the method's steps alone."""

import re
from base64 import b64encode
from html import escape

import networkx as nx

from lifetab.lineage import Manifest, add_page

STEP = re.compile(r"^\d+\. \[(.+?)\]\(#!/model/(.+?)\)", re.MULTILINE)
"""A line of the overview's numbered list: what the step does, and its model."""

ROW, BOX, LEFT, WIDTH = 32, 21, 60, 280


def drop_implied_arrows(manifest: Manifest) -> None:
    """dbt's page walks every path through the graph, and would never finish with all of them.

    Each node keeps its ancestors and descendants. "Depends On" is not read from this map.
    """
    graph = nx.transitive_reduction(nx.DiGraph(manifest["child_map"]))
    manifest["parent_map"] = {key: sorted(graph.predecessors(key)) for key in graph}
    manifest["child_map"] = {key: sorted(graph.successors(key)) for key in graph}


def draw_steps(manifest: Manifest, overview: str) -> None:
    """dbt draws from left to right, where a chain this long would be too small to read."""
    captions = {key: caption for caption, key in STEP.findall(overview)}
    whole = nx.DiGraph(manifest["child_map"])
    steps = nx.DiGraph({key: nx.descendants(whole, key) & captions.keys() for key in captions})
    tops = {key: row * ROW for row, key in enumerate(captions)}
    shapes = [_arrow(tops[a], tops[b]) for a, b in sorted(nx.transitive_reduction(steps).edges)]
    for number, (key, top) in enumerate(tops.items(), start=1):
        shapes.append(
            f'<rect x="{LEFT}" y="{top}" width="{WIDTH}" height="{BOX}" rx="5" fill="#005e7a"/>'
            f'<text x="{LEFT + WIDTH / 2}" y="{top + 16}" text-anchor="middle" fill="white">'
            f"{manifest['nodes'][key]['name']}</text>"
            f'<text x="{LEFT + WIDTH + 16}" y="{top + 16}">{number}. {escape(captions[key])}</text>'
        )
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="820" height="{len(tops) * ROW}" '
        'font-family="sans-serif" font-size="15"><marker id="head" overflow="visible" '
        f'orient="auto"><path d="M0 0l-4 -2.5v5z"/></marker>{"".join(shapes)}</svg>'
    )
    address = f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}"
    add_page(
        manifest,
        "steps",
        "Each model rests on those above it. [The overview](#!/overview) links to their "
        f"formulas.\n\n![The steps from deaths to life expectancy]({address})",
    )


def _arrow(start: int, end: int) -> str:
    """Straight down to the next row, or round the left side to a later one."""
    if end - start == ROW:
        path = f"M{LEFT + WIDTH / 2} {start + BOX}V{end}"
    else:
        path = f"M{LEFT} {start + BOX / 2}C0 {start + BOX} 0 {end} {LEFT} {end + BOX / 2}"
    return (
        f'<path d="{path}" fill="none" stroke="black" stroke-width="1.5" marker-end="url(#head)"/>'
    )
