"""What a WONDER query asked for: each grouping and filter, sorted by what it means."""

import re
from dataclasses import dataclass, field

from lifetab.errors import InputError
from lifetab.readers.table import Table, column_key, quoted, words
from lifetab.readers.wonder.footer import Filter, Footer

# The first pattern that fits a name decides. A name that fits none is refused, never ignored.
_KINDS = {
    "occurrence": r".*occurrence.*",
    "mention": r"mcd .*|multiple cause.*",
    "nested_causes": r".*(130 cause list|leading causes.*infant).*",
    "cause": r"ucd .*|icd .*|(underlying )?cause of death|injury (intent|mechanism.*)"
    r"|drug alcohol induced.*|15 leading causes of death",
    "state": r"(residence )?states?( of residence)?",
    "county": r"(residence )?count(y|ies)( of residence)?",
    "region": r"(residence )?((census )?(region|division)|hhs region)s?( of residence)?",
    "year": r"year( of death| month)?|yearly july 1st estimates",
    "month": r"month",
    "sex": r"(sex|gender)( of infant)?",
    "age": r"single year ages|(five|ten) year age groups|age( group)?",
    "infant_age": r"infant age groups",
    "origin": r"(mothers )?hispanic origin|ethnicity",
    "race": r"(mothers )?((bridged|single) )?race( 6)?",
    # Exclusive categories that add up to everyone, and are summed away.
    "other": r"weekday|autopsy|place of death|(residence )?\d{4} (urbanization|metro nonmetro)"
    r"|age of mother( \d+)?",
}
_NEVER_READ = {
    "occurrence": "Life tables count deaths where people lived, not where they died: export "
    "again by residence.",
    "mention": "That counts any mention on the death certificate, which is neither all deaths "
    "nor an underlying cause: export again with no multiple cause (MCD) selected.",
    "nested_causes": "Its causes nest or change from row to row, and lifetab can untangle only "
    "the ICD-10 113 Cause List: export again by that list.",
}
_DATABASES = {
    "linked": r"linked birth",
    "births": r"natality",
    "deaths": r"cause of death|mortality",
    "population": r"(bridged|single).race population estimates",
}


@dataclass(frozen=True)
class Grouping:
    """A dimension of the rows, and the positions of its label and code columns."""

    name: str
    label: int | None
    code: int | None


@dataclass
class Query:
    table: Table
    footer: Footer
    subject: str  # deaths, births, linked or population
    groupings: dict[str, list[Grouping]] = field(default_factory=dict)
    filters: dict[str, list[Filter]] = field(default_factory=dict)

    @property
    def is_of_leading_causes(self) -> bool:
        """Whether it has rows for the 15 commonest of the rankable causes only."""
        return any("leading" in words(each.name) for each in self.groupings.get("cause", []))

    def grouping(self, kind: str) -> Grouping | None:
        found = self.groupings.get(kind, [])
        if len(found) > 1:
            raise self.refusal(
                f"is grouped by both {found[0].name} and {found[1].name}, which are nested. "
                "Export again with one of them."
            )
        return found[0] if found else None

    def columns(self, kind: str) -> tuple[int | None, int | None]:
        """The label and code columns of a dimension; None where there is none."""
        grouping = self.grouping(kind)
        return (grouping.label, grouping.code) if grouping else (None, None)

    def filter(self, kind: str) -> Filter | None:
        found = self.filters.get(kind, [])
        if len(found) > 1:
            raise self.refusal(
                f"is limited by both {found[0]} and {found[1]}. Export again with one of them."
            )
        return found[0] if found else None

    def refusal(self, reason: str) -> InputError:
        return InputError([*self.table.faults, f"{self.table.name}: this export {reason}"])


def kind_of(name: str) -> str | None:
    plain = words(name)
    return next((kind for kind, form in _KINDS.items() if re.fullmatch(form, plain)), None)


def read_query(table: Table, footer: Footer) -> Query:
    query = Query(table, footer, _subject(table, footer))
    whole = {"births": "births", "population": "people"}.get(query.subject, "deaths")
    for limit in footer.filters:
        kind = kind_of(limit.name)
        if kind in (None, "other", *_NEVER_READ):
            cure = f"A life table needs all {whole}: export again without that limit."
            raise query.refusal(f"is limited to {limit}. {_NEVER_READ.get(kind or '', cure)}")
        if not limit.values:
            raise query.refusal(f"has a damaged footer, at line {limit.line}. Export it again.")
        query.filters.setdefault(str(kind), []).append(limit)
    for name in footer.group_by:
        kind = kind_of(name)
        if kind is None or kind in _NEVER_READ:
            cure = "lifetab cannot tell whether those rows add up: export again without it."
            raise query.refusal(
                f"is grouped by {quoted(name)}. {_NEVER_READ.get(kind or '', cure)}"
            )
        names = [name, *(["sex", "gender"] if kind == "sex" else [])]
        grouping = Grouping(name, table.find(*names), table.find(*(f"{n} code" for n in names)))
        if grouping.label is None and grouping.code is None:
            raise query.refusal(
                f"is grouped by {name}, but has no such column. Export it again, and leave its "
                "columns as they are."
            )
        query.groupings.setdefault(kind, []).append(grouping)
    _check_columns(query)
    if query.subject in ("births", "linked"):
        for kind in {"cause", "age", "infant_age"} & {*query.filters, *query.groupings}:
            raise query.refusal(
                f"is limited or grouped by {kind.replace('_', ' ')}, but lifetab needs all "
                "births and infant deaths. Export again without that."
            )
    return query


def _subject(table: Table, footer: Footer) -> str:
    dataset = footer.dataset.lower()
    for subject, pattern in _DATABASES.items():
        if re.search(pattern, dataset):
            return subject
    if dataset.startswith("synthetic"):
        return "births" if table.find("deaths") is None else "deaths"
    raise table.error(
        f"this export is from the WONDER database {quoted(footer.dataset)}. lifetab reads the "
        "mortality, natality and linked birth / infant death databases, and the bridged-race and "
        "single-race population estimates: remove the file, or put its counts in the plain layout.",
        footer.line,
    )


def _check_columns(query: Query) -> None:
    """A code column that the footer does not list means that the footer is another export's."""
    known = {grouping.code for found in query.groupings.values() for grouping in found}
    for position, name in enumerate(query.table.header):
        is_dimension = column_key(name).endswith("code") and kind_of(name[:-4]) is not None
        if is_dimension and position not in known:
            raise query.refusal(
                f"has a column {quoted(name)} that is not among the groupings in its footer. "
                "Export it again, and leave it as it is."
            )
