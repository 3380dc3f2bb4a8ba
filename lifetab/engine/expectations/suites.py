"""Turns the `expectations` in a model's YAML into Great Expectations configurations.

pandas takes NaN for null, and most expectations let null pass. So each expectation is paired
with SQL that prepares its column, leaving nothing for a NaN or a null to slip through.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lifetab.database import literal

LAYERS = ("staging", "counts", "rates", "tables", "marts")
BETWEEN = "expect_column_values_to_be_between"
IN_SET = "expect_column_values_to_be_in_set"
_UNFIT = "-1e9"  # what a NaN or an infinity counts as in a sum, so that only another matches it
NOT_NULL = "expect_column_values_to_not_be_null"


def layer_of(folders: Sequence[str]) -> str:
    """The layer of a model in these folders of models/. One of the user's counts as a mart."""
    match folders:
        case ["staging", *_]:
            return "staging"
        case ["intermediate", "1_cells" | "2_counts", *_]:
            return "counts"
        case ["intermediate", "3_vital_rates" | "4_old_ages", *_]:
            return "rates"
        case ["intermediate", *_]:
            return "tables"
    return "marts"


@dataclass(frozen=True)
class Expectation:
    """One Great Expectations check on one prepared column."""

    description: str
    sql: str
    type: str
    kwargs: Mapping[str, Any] = field(default_factory=dict)
    column: str | None = None

    def extremes(self, name: str) -> str:
        """SQL for two values of the prepared column, of which one fails if any value does."""
        last = f"max({name})"
        if self.type == NOT_NULL:
            last = f"if(count({name}) = count(*), {last}, null)"
        elif self.type == IN_SET:
            allowed = ", ".join(map(literal, self.kwargs["value_set"]))
            last = f"coalesce(max({name}) filter (where {name} not in ({allowed})), {last})"
        return f"[min({name}), {last}]"


@dataclass(frozen=True)
class Sum:
    """An identity: the model's sums `of` some columns, `by` some keys, `equal` those of a query.

    The query gives the keys and then the columns, in that order. A key that one side lacks sums
    to zero there. `among` is a condition on the keys that limits both sides.
    `copied` says that the sides will mostly be the same rows, which is quicker
    to confirm. Where they are not, the sums are compared as usual.
    """

    by: Sequence[str]
    of: Sequence[str]
    equal: str
    where: str = "true"
    among: str | None = None
    copied: bool = False

    def mismatches(self, table: str) -> str:
        """SQL for the keys, named k0, k1 and so on, at which the two sides differ."""
        keys, terms = self._names()
        numbers = [f"if(isfinite({v}::double) is false, {_UNFIT}, {v})" for v in terms]
        differs = " or ".join(
            f"abs(sum(side * {number})) > 1e-12 + 1e-7 * sum(abs({number}))" for number in numbers
        )
        return (
            f"select {', '.join(keys)} from ({self._sides(table)}) "
            f"group by {', '.join(keys)} having {differs}"
        )

    def has_same_rows(self, table: str) -> str:
        """SQL for whether the two sides' rows have the same checksum, which needs no grouping."""
        keys, terms = self._names()
        # The outer hash mixes the last column in, which the inner one only adds bit by bit.
        checksum = f"(hash(hash({', '.join([*keys, *terms])})) >> 1)::bigint"
        return f"select sum(side::bigint * {checksum}) = 0 from ({self._sides(table)})"

    def _names(self) -> tuple[list[str], list[str]]:
        return [f"k{i}" for i in range(len(self.by))], [f"v{i}" for i in range(len(self.of))]

    def _sides(self, table: str) -> str:
        keys, terms = self._names()
        ours = f"select {', '.join([*self.by, *self.of])} from {table} where ({self.where}\n)"
        theirs = f"select -1, * from ({self.equal}\n)"
        if self.among:
            ours += f" and ({self.among})"
            theirs += f" as theirs ({', '.join(self.by)}) where {self.among}"
        return (
            f"select 1.0::double as side, * from ({ours}\n) as ours ({', '.join([*keys, *terms])}) "
            f"union all {theirs}"
        )


@dataclass(frozen=True)
class Suite:
    """What is expected of one model. docs/architecture.md describes the fields."""

    layer: str
    keys: Sequence[str] = ()
    unique: bool = True
    not_null: Sequence[str] = ()
    finite: Sequence[str] = ()
    finite_or_null: Sequence[str] = ()
    positive: Sequence[str] = ()
    between: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    in_set: Mapping[str, Sequence[object]] = field(default_factory=dict)
    holds: Mapping[str, str] = field(default_factory=dict)
    sums: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    row_count: str | int | None = None
    may_be_empty: bool = True
    not_empty_if: str | None = None
    no_faults: bool = False

    def __post_init__(self) -> None:
        if self.layer not in LAYERS:
            raise ValueError(f"layer must be one of {', '.join(LAYERS)}, not {self.layer!r}")

    def row_expectations(self) -> Iterator[Expectation]:
        """The expectations that each row must meet."""
        for column in self.not_null:
            present = f'case when "{column}" is not null then 1.0::float end'
            yield Expectation(f"{column} is not null", present, NOT_NULL, column=column)
        numbers = [*self.finite, *self.finite_or_null, *self.positive, *self.between]
        yield from map(self._range, dict.fromkeys(numbers))
        for column, values in self.in_set.items():
            texts = [str(x).lower() if isinstance(x, bool) else str(x) for x in values]
            description = f"{column} is one of {', '.join(texts)}"
            yield Expectation(
                description, f'"{column}"::varchar', IN_SET, {"value_set": texts}, column
            )
        for name, condition in self.holds.items():
            is_true = f"coalesce(({condition}\n), false)"
            yield Expectation(name.replace("_", " "), is_true, IN_SET, {"value_set": [True]})

    def _range(self, column: str) -> Expectation:
        """All that is asked of a number, as one range that no infinity lies in."""
        low, high = self.between.get(column, (None, None))
        is_strict = column in self.positive and (low is None or float(low) <= 0)
        low = 0 if is_strict else low
        is_required = column in self.finite

        wording = ["finite"]
        if low is not None:
            wording.append(f"above {low}" if is_strict else f"at least {low}")
        if high is not None:
            wording.append(f"at most {high}")
        value = f'"{column}"::double'
        is_unfit = f"coalesce(isnan({value}), {is_required})"
        return Expectation(
            f"{column} is {', '.join(wording)}{'' if is_required else ', or null'}",
            f"case when {is_unfit} then 'infinity'::double else {value} end",
            BETWEEN,
            {
                "min_value": -sys.float_info.max if low is None else float(low),
                "max_value": sys.float_info.max if high is None else float(high),
                "strict_min": is_strict,
            },
            column,
        )
