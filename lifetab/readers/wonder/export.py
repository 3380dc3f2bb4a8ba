"""Read a CDC WONDER export of deaths, births, linked infant deaths or population estimates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lifetab.readers.header import Header
from lifetab.readers.months import WHOLE_YEAR, as_months
from lifetab.readers.numbers import Status, read_numbers
from lifetab.readers.raw import AGE_NOT_STATED, OPEN_END
from lifetab.readers.reading import Reading, key_columns, scope_text, sum_counts
from lifetab.readers.spellings import age_text, period_text
from lifetab.readers.table import Coded, Mask, check_widths, column_key
from lifetab.readers.wonder import axes
from lifetab.readers.wonder.causes import ALL_CAUSES, cause_axis
from lifetab.readers.wonder.estimates import with_vintage
from lifetab.readers.wonder.footer import split_footer
from lifetab.readers.wonder.grid import Grid, build_grid, counts
from lifetab.readers.wonder.groups import UNSTATED, Groups
from lifetab.readers.wonder.periods import Calendar
from lifetab.readers.wonder.query import Query, kind_of, read_query

# The measure in each column. The first counts the events by which rows are suppressed.
_MEASURES = {
    "deaths": {"Deaths": "deaths", "Population": "population"},
    "births": {"Births": "births"},
    "linked": {"Deaths": "linked_infant_deaths", "Births": "linked_births"},
    "population": {"Population": "population"},
}
_KEYS = ["period", "area", "sex", "age", "cause"]
_MOST_UNSTATED_RACE = 0.05
_OLDEST = (85, OPEN_END)


def is_wonder(header: Header) -> bool:
    names, keys = header.names, header.keys
    coded = [name[:-4] for name, key in zip(names, keys, strict=True) if key.endswith("code")]
    has_pair = any(kind_of(name) and column_key(name) in keys for name in coded)
    return (
        (keys[:1] == ["notes"] and bool(coded) and "area" not in keys and "age" not in keys)
        or (keys[:1] == ["notes"] and {"agecode", "population"} <= set(keys))
        or "yearlyjuly1stestimates" in keys
        or "yearlyjuly1stestimatescode" in keys
        or (has_pair and "cruderate" in keys and "age" not in keys)
        or any(key == "yearcode" or key.endswith(("agescode", "agegroupscode")) for key in keys)
    )


def read_wonder(header: Header) -> Reading:
    body, footer = split_footer(header.table())
    query = read_query(body, footer)
    check_widths(body)
    calendar, groups = Calendar(query), Groups(query)
    origins, races = groups.axes()
    summed = {f"summed_{i}": axis for i, axis in enumerate(axes.summed_axes(query))}
    dimensions = {
        "period": calendar.axis(),
        "area": axes.area_axis(query),
        "sex": axes.sex_axis(query),
        "age": axes.age_axis(query),
        "cause": cause_axis(query),
        "origin": origins,
        "race": races,
        **summed,
    }
    columns = {name: body.find(name) for name in _MEASURES[query.subject]}
    if next(iter(columns.values())) is None:
        raise query.refusal(f"has no {next(iter(columns))} column. Export it again, as it is.")
    if summed and query.subject == "deaths":
        del columns["Population"]  # it is births, repeated or not applicable in such an export
    numbers = {name: read_numbers(body, i, "whole") for name, i in columns.items() if i is not None}
    for name, found in list(numbers.items()):
        if name != "Population" or query.subject == "population":
            body.fault_at(found.status == Status.BLANK, f"{name} is blank. Export the file again.")
        elif (found.status >= Status.NOT_APPLICABLE).all():
            del numbers[name]
    is_subtotal = _subtotal_rows(query)
    body.stop_if_faulty()

    export = _Export(query, calendar, groups, build_grid(query, dimensions, is_subtotal))
    reading = Reading("CDC WONDER", row_count=len(body), exported_on=footer.exported_on)
    reading.is_public = True
    reading.is_synthetic = footer.dataset.lower().startswith("synthetic")
    reading.is_by_month = query.grouping("month") is not None
    for position, (name, found) in enumerate(numbers.items()):
        measure = _MEASURES[query.subject][name]
        cells = export.cells(measure, counts(query, export.grid, found, is_event=position == 0))
        if position == 0:
            events = cells
            export.note_unstated_races(events)
        cells = export.without_unlisted(cells, events)
        export.observe(reading, measure, cells)
    export.describe(reading)
    return reading


def _subtotal_rows(query: Query) -> Mask:
    table = query.table
    is_subtotal = np.zeros(len(table), bool)
    for grouping in (grouping for found in query.groupings.values() for grouping in found):
        columns = [i for i in (grouping.label, grouping.code) if i is not None]
        is_subtotal |= ~np.logical_or.reduce([table.is_filled(column) for column in columns])
    if (notes := table.find("notes")) is not None:
        is_marked = table.texts(notes).where(lambda text: text.lower() == "total")
        table.fault_at(
            is_subtotal & ~is_marked,
            "a grouping is blank in a row that is not a Total. Export the file again.",
        )
    return is_subtotal


@dataclass
class _Export:
    """The steps from an export's grid to observations. Frames hold positions on the axes."""

    query: Query
    calendar: Calendar
    groups: Groups
    grid: Grid
    periods_without_race: tuple[int, ...] = ()

    def at(self, cells: pd.DataFrame, axis: str) -> Coded[Any]:
        return Coded(cells[axis].to_numpy(), self.grid.places[axis].values)

    def cells(self, measure: str, values: pd.DataFrame) -> pd.DataFrame:
        places = {name: place.codes for name, place in self.grid.places.items()}
        cells = values.assign(is_subtotal=self.grid.is_subtotal, **places)
        # A subtotal within one summed category is no total of our keys.
        is_part = np.zeros(len(cells), bool)
        for name in (name for name in places if name.startswith("summed")):
            is_part |= self.at(cells, name).where(bool)
        keep = ~(is_part & self.grid.is_subtotal)
        if measure == "population":
            # Everyone in the Census estimates has an origin and a race.
            for name in ("origin", "race"):
                keep &= ~self.at(cells, name).where(lambda part: part == {UNSTATED})
            keep &= self.at(cells, "period").where(lambda p: p and p.months == WHOLE_YEAR)
            # WONDER has no population for these ages, whether it shows their rows or not.
            has_none = self.at(cells, "age").where(
                lambda age: age and (age == AGE_NOT_STATED or (age[0] >= 85 and age != _OLDEST))
            )
            has_none &= cells["status"] == Status.UNKNOWN
            cells.loc[has_none | (cells["status"] == Status.BLANK), "status"] = (
                Status.NOT_APPLICABLE
            )
        if measure == "deaths":
            is_covid = self.at(cells, "cause").where(lambda c: c and c[1] == "COVID-19")
            is_before = self.at(cells, "period").where(lambda p: p and p.year_to < 2020)
            cells.loc[is_covid & is_before & (self.grid.rows < 0), ["status", "lower", "upper"]] = 0
        return cells[keep]

    def observe(self, reading: Reading, measure: str, cells: pd.DataFrame) -> None:
        """Add the counts of a measure, and those of single months to their own table too."""
        period = self.at(cells, "period")
        # Only some months may have a subtotal, so these are not added up to years.
        is_part = cells["is_subtotal"] & period.where(lambda p: p and p.months.bit_count() == 1)
        frame = self.observations(measure, self.sum_to_groups(measure, cells[~is_part]))
        reading.observe(measure, frame)
        if measure == "deaths" and (is_month := period.where(lambda p: p and p.month)).any():
            if is_part.any():
                frame = self.observations(measure, self.sum_to_groups(measure, cells[is_month]))
            months = as_months(frame)
            if as_of := self.query.footer.stated_as_of:
                months["data_as_of"] = np.datetime64(as_of, "s")
            reading.add("monthly_deaths", months)

    def without_unlisted(self, cells: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
        """If zero and suppressed rows are shown, an area's year has all its rows or none."""
        is_missing = events["status"] == Status.UNKNOWN
        has_gaps = self.query.subject == "population" and not self.query.footer.shows_zeros
        if has_gaps:
            # Without its zero rows, a year in which a county did not exist has none.
            is_missing = events["line"] == self.query.footer.line
        if not is_missing.any():
            return cells
        year = self.at(events, "period").array(lambda p: p.year_to if p else 0)
        is_unlisted = is_missing.groupby([year, events["area"]]).transform("all")
        if not has_gaps and len(holes := events[is_missing & ~is_unlisted]):
            period, area, sex, age = (
                self.grid.places[key].values[holes[key].iloc[0]] for key in _KEYS[:4]
            )
            raise self.query.refusal(
                f"should show every row, but lacks {len(holes):,}, the first for "
                f"{area.area_name or area.area_code}, {period_text(*period[:2])}, {sex}, "
                f"{age_text(*age)}. Export it again, and delete no rows."
            )
        return cells.drop(events.index[is_unlisted], errors="ignore")

    def note_unstated_races(self, cells: pd.DataFrame) -> None:
        """Find the years for which the database does not have this race variable."""
        events = cells["lower"].fillna(0) * ~cells["is_subtotal"]
        is_unstated = self.at(cells, "race").where(lambda part: part == {UNSTATED})
        sums = pd.DataFrame({"all": events, "unstated": events * is_unstated})
        sums = sums.groupby(cells["period"]).sum()
        without = sums.index[sums["unstated"] > _MOST_UNSTATED_RACE * sums["all"]]
        self.periods_without_race = tuple(without)

    def sum_to_groups(self, measure: str, cells: pd.DataFrame) -> pd.DataFrame:
        """Add origins and races up to groups. The export's own subtotal beats our sum."""
        parts = ["origin", "race", "is_subtotal"]
        origins, races = (self.grid.places[name].values for name in parts[:2])
        members = [
            (origin, race, is_subtotal, group)
            for origin, race, is_subtotal in cells[parts].drop_duplicates().itertuples(index=False)
            for group in self.groups.memberships(origins[origin], races[race], is_subtotal)
        ]
        groups = pd.DataFrame(members, columns=[*parts, "population_group"])
        frame = cells.merge(groups.astype({"population_group": "category"}), on=parts)
        frame = frame[
            ~frame["period"].isin(self.periods_without_race)
            | frame["population_group"].isin(["all", "hispanic", "non_hispanic"])
        ]
        keys = [*_KEYS, "population_group"]
        # Where a filter leaves a dimension one value, two subtotals are the same count.
        is_repeat = frame["is_subtotal"] & frame.duplicated([*keys, "is_subtotal"])
        sums = sum_counts(frame[~is_repeat], [*keys, "is_subtotal"])
        if measure == "population":
            keys.remove("cause")  # it is repeated for each cause
        return sums.sort_values("status", kind="stable").drop_duplicates(keys)

    def observations(self, measure: str, sums: pd.DataFrame) -> pd.DataFrame:
        calendar, footer = self.calendar, self.query.footer
        period = self.at(sums, "period")
        is_provisional = period.where(lambda p: p and calendar.is_provisional(p.year_to))
        as_of = np.datetime64(footer.data_as_of or "NaT", "s")
        frame = sums[["line", "population_group", "status", "lower", "upper"]].assign(
            **key_columns(**{key: self.at(sums, key) for key in _KEYS[:4]}),
            race_basis=pd.array([self.groups.basis] * len(sums), dtype="string"),
            is_provisional=is_provisional,
            is_partial=period.where(lambda p: p and calendar.is_cut_short(p)),
            data_as_of=np.where(is_provisional, as_of, np.datetime64("NaT", "s")),
        )
        if self.query.subject == "population":
            return with_vintage(frame, footer.estimates_vintage)
        if measure == "population":
            years = frame["year_to"].unique()
            vintages = {y: footer.vintage(int(y), calendar.is_provisional(y)) for y in years}
            return frame.assign(vintage=frame["year_to"].map(vintages).astype("Int32"))
        cause = self.at(sums, "cause")
        return frame.assign(
            months=period.array(lambda p: p.months if p else 0),
            cause_list=cause.labels(lambda place: place and place[0]),
            cause=cause.labels(lambda place: place and place[1]),
        )

    def describe(self, reading: Reading) -> None:
        query, calendar = self.query, self.calendar
        used = {
            name: [place.values[code] for code in np.unique(place.codes)]
            for name, place in self.grid.places.items()
        }
        reading.areas.update(used["area"])
        what = {"linked": "linked births and infant deaths"}.get(query.subject, query.subject)
        if query.subject == "deaths" and used["cause"] == [ALL_CAUSES]:
            what += " from all causes"
        if query.subject == "population":
            what += f" of Vintage {query.footer.estimates_vintage}"
        elif any(table == "population" for table, _ in reading.frames):
            what += ", with population"
        spans = {period[:2] for period in used["period"]}
        leaves = np.unique(self.grid.places["area"].codes[~self.grid.is_subtotal])
        where = scope_text([self.grid.places["area"].values[code] for code in leaves], spans)
        parts = [f"{what}, by {', '.join(query.footer.group_by)}", where]
        for kind in ("cause", "age", "infant_age", "sex", "origin", "race", "month"):
            parts += [f"limited to {limit}" for limit in query.filters.get(kind, [])]
        if self.groups.basis == "bridged":
            parts.append("bridged race")
        for year in sorted({last for _, last in spans if calendar.is_provisional(last)}):
            parts.append(f"{year} {'partial' if calendar.is_partial(year) else 'provisional'}")
        if self.periods_without_race:
            message = "Race is not available in some years, which give no counts by race."
            reading.notices.append(("race_not_available", message))
        if reading.is_by_month and query.footer.stated_as_of:
            parts.append(f"as of {query.footer.stated_as_of}")
        reading.description = "; ".join(parts)
