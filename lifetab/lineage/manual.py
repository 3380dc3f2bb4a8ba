"""Puts the manual into the page, so that the descriptions' references to it are links."""

import re
from pathlib import PurePosixPath

from lifetab import PROJECT_DIR
from lifetab.lineage import Manifest, add_page

_REFERENCE = re.compile(r'\bdocs/([\w-]+)\.md(?:,\s+"([^"]+)")?')
_HEADING_OR_CODE = re.compile(r"^(#+) ([^\n]+)|^```.*?^```", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"!?\[([^]]*)\]\((?!https?:)([^)#]*)#?([^)]*)\)")


def add_manual(manifest: Manifest) -> None:
    """Each page, and each of its sections apart: dbt's page cannot scroll to a heading."""
    for path in sorted(PROJECT_DIR.glob("docs/*.md")):
        text = _with_inner_links(path.read_text(encoding="utf-8"), path.stem)
        add_page(manifest, path.stem, text)
        headings = [found for found in _HEADING_OR_CODE.finditer(text) if found[1]]
        for place, heading in enumerate(headings):
            ends = [h.start() for h in headings[place + 1 :] if len(h[1]) <= len(heading[1])]
            section = text[heading.start() : min(ends, default=None)]
            whole = f"From the manual: [{headings[0][2]}]({_address(path.stem)})"
            add_page(manifest, _name(path.stem, heading[2]), f"{whole}\n\n{section}")


def link_references(description: str) -> str:
    """Turn `docs/method.md, "Graduation"` into a link to that section."""
    return _REFERENCE.sub(lambda found: f"[{found[0]}]({_address(*found.groups(''))})", description)


def _with_inner_links(text: str, page: str) -> str:
    """A link to a file that the page does not hold keeps only its words."""

    def inner(found: re.Match[str]) -> str:
        words, file, heading = found[1], PurePosixPath(found[2] or f"{page}.md"), found[3]
        if file.suffix == ".md" and not file.parent.name:
            return f"[{words}]({_address(file.stem, heading)})"
        if file.parent.name == "seeds" and file.suffix == ".csv":
            return f"[{words}](#!/seed/seed.lifetab.{file.stem})"
        return "" if found[0].startswith("!") else words

    return _LINK.sub(inner, text)


def _address(page: str, heading: str = "") -> str:
    return f"#!/overview/{_name(page, heading)}"


def _name(page: str, heading: str) -> str:
    """A heading is spelt as in GitHub's links."""
    anchor = re.sub(r"[^\w\s-]", "", heading.lower())
    return f"{page}.{'-'.join(anchor.split())}" if heading else page
