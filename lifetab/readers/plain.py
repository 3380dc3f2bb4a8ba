"""The plain layout: one row per year, area, sex and age, with one or more measures."""

import re

import numpy as np
import pandas as pd

from lifetab.readers import causes, dates, shipped, spellings
from lifetab.readers.areas import NATION, Area
from lifetab.readers.columns import AREAS, MEASURES, Columns
from lifetab.readers.header import Header
from lifetab.readers.numbers import Numbers, Status, read_numbers
from lifetab.readers.official import official_rows
from lifetab.readers.plain_months import PlainMonths, covered_days, date_texts
from lifetab.readers.prevalence import note_repeated_samples, prevalence_rows
from lifetab.readers.raw import ALL_AGES, TABLE_OF_MEASURE
from lifetab.readers.reading import Reading, key_frame, scope_text
from lifetab.readers.table import Coded, Mask, Table, quoted, words

_OF_INFANTS = [measure for measure, table in TABLE_OF_MEASURE.items() if table == "births"]
_LIFE_TABLE_COLUMNS = {"lx", "dx", "personyears", "personyearsabove", "tx", "agewidth"}
_KEY_WORDS = {
    "age": r"age(s|gr\w*|cat\w*|\d+)?",
    "sex": r"sex\w*|gender",
    "population_group": r"race\w*|ethnic\w*|hispanic|origin",
    "cause": r"cause\w*",
}
_NOT_KEYS = {"line", "status", "lower", "upper", "prevalence", "sample_size"}
_FEWEST_RANKED = 5
_PARTS_OF_YEARS = {"month", "monthcode", "quarter", "week", "mmwrweek", "day"}


def is_plain(header: Header) -> bool:
    return header.has(*MEASURES, "qx", "prevalence") and header.has("year", *AREAS, "age", "sex")


def read_plain(header: Header) -> Reading:
    table = header.rows()
    reading = Reading("plain layout", row_count=len(table))
    if line := table.note_line:
        reading.notices.append(("note_skipped", f"Took the text from line {line} on for a note."))
    columns = Columns(table)
    measures = {name: i for name in MEASURES if (i := columns[name]) is not None}
    periods = table.parse(spellings.parse_period, columns.require("year", "a year like 2020"))
    places = _areas(columns, reading, only_official=not measures and not header.has("prevalence"))
    sexes = table.parse(spellings.parse_sex, columns["sex"])
    groups = table.parse(spellings.parse_group, columns["population_group"])
    ages = table.parse(lambda text: spellings.parse_age(text) if text else None, columns["age"])
    labels = table.parse(_cause, columns["icd10" if columns["cause"] is None else "cause"])
    bases = table.parse(spellings.parse_race_basis, columns["race_basis"])
    vintages = table.parse(lambda t: spellings.parse_year(t) if t else 0, columns["vintage"])
    provisional = table.parse(spellings.parse_flag, columns["is_provisional"])
    synthetic = table.parse(spellings.parse_flag, columns["is_synthetic"])
    public = table.parse(spellings.parse_flag, columns["is_public"])
    if all(table.parse(spellings.parse_flag, columns["is_shipped"]).values + public.values):
        reading.format = shipped.FORMAT
    releases = table.parse(spellings.parse_date, columns["data_as_of"])
    numbers = {
        name: read_numbers(table, i, "fraction" if name == "separation_factor" else "count")
        for name, i in measures.items()
    }
    as_of = pd.Series(releases.array(lambda date: date, "datetime64[s]"))
    months = PlainMonths(columns, periods, as_of)
    keys = key_frame(table, period=periods, area=places, sex=sexes, age=ages).assign(
        population_group=groups.labels(),
        race_basis=bases.labels(),
        is_provisional=provisional.where(bool),
    )
    if any(releases.values):
        keys["data_as_of"] = as_of.where(keys["is_provisional"])
    has_cause = labels.where(bool)
    months.check_measures(numbers)
    if columns["qx"] is not None:
        reading.add("official_tables", official_rows(columns, keys))
    if columns["prevalence"] is not None:
        shares = prevalence_rows(columns, keys, has_cause)
        _check_other_columns(columns, shares)
        note_repeated_samples(reading, shares)
        reading.add("prevalence", shares)
    has_events = any(not name.endswith("population") for name in numbers)
    is_dated = has_events and header.has("start_date", "end_date", "data_as_of")
    is_partial = np.zeros(len(keys), bool)
    if is_dated:
        is_partial = _part_years(columns, keys, reading, is_yearly=~months.is_given)
        reading.notices += dates.order_notices(date_texts(columns, "start_date", "end_date"))
    reading.notices += dates.order_notices(date_texts(columns, "month"))
    for name, found in numbers.items():
        is_given = found.status != Status.BLANK
        _check_rows(columns, name, found, is_given, ages, has_cause)
        frame = keys.assign(**found.counts)
        if reading.format == shipped.FORMAT:
            frame = shipped.with_own_columns(columns, frame)
        if is_partial.any() and not name.endswith("population"):
            frame["is_partial"] = is_partial
        if name in _OF_INFANTS:
            frame = frame.assign(age=ALL_AGES[0], age_end=ALL_AGES[1])
        if name == "population" and any(vintages.values):
            frame["vintage"] = pd.Series(vintages.array(int), dtype="Int16").replace(0, pd.NA)
        if name == "deaths" and months.is_given.any():
            frame = months.with_months(frame)
        if name == "deaths" and has_cause.any():
            frame, is_kept = _with_causes(table, frame, labels)
            is_given &= is_kept
        frame = frame if is_given.all() else frame[is_given]
        if name != "deaths" and has_cause.any():
            frame = frame.drop_duplicates(list(frame.columns.drop("line")))
        if name == "population" and months.is_given.any():
            frame = months.without_repeats(frame, reading)
        _check_other_columns(columns, frame)
        if name == "deaths" and (frame["lower"] == 1).all():
            table.fault_at(
                table.lines == frame["line"][frame.drop(columns="line").duplicated()].min(),
                "the rows look like death records, and this one repeats another. If each row is "
                "a death record, remove the column deaths.",
            )
        reading.observe(name, frame)
        if name == "deaths" and has_cause.any():
            reading.observe(name, _rankable(frame))
        if "months" in frame:
            months.check_years(frame)
            reading.add("monthly_deaths", months.rows(frame))
    table.stop_if_faulty()
    if not reading.frames:
        raise table.error("every measure is blank. Fill them in, or remove the file.")

    if unused := [i for i in columns.unused() if table.keys[i] not in _LIFE_TABLE_COLUMNS]:
        _check_unknown_keys(columns, unused)
        reading.notices.append(("column_ignored", f"Did not use {columns.names(unused)}."))
    reading.is_synthetic = any(synthetic.values)
    reading.is_public = all(public.values)
    given = [name for name, found in numbers.items() if (found.status != Status.BLANK).any()]
    given += ["deaths by cause"] * bool(has_cause.any())
    given += ["prevalence"] * any(name == "prevalence" for name, _ in reading.frames)
    given += ["official life tables"] * (columns["qx"] is not None)
    scope = scope_text(places.values, periods.values)
    reading.description = "; ".join([", ".join(given), scope, *months.description()])
    return reading


def _areas(columns: Columns, reading: Reading, only_official: bool) -> Coded[Area]:
    found = columns.area()
    if found is None:
        if not only_official:
            columns.require("area", "a state, a county's FIPS code, US, or a name of your own")
        reading.notices.append(("area_assumed", "Has no area column, so taken for the nation."))
        found = (lambda _: NATION), [None]
    places = columns.table.parse(found[0], *found[1])
    columns.note_areas(reading, places.values)
    return places


def _part_years(columns: Columns, keys: pd.DataFrame, reading: Reading, is_yearly: Mask) -> Mask:
    """The rows whose own first and last dates lie over a week short of their period. Counts as
    of a day inside their period end there."""
    table = columns.table
    start = keys["year_from"].to_numpy(int) * dates.DAYS + 1
    end = (keys["year_to"].to_numpy(int) + 1) * dates.DAYS

    first_days, last_days = covered_days(columns, start, end)
    # Longer than its period, a range may be that of the whole file, or the day that it was made.
    is_long = last_days - first_days > end - start + 7
    is_overlong = is_yearly & is_long & (last_days - first_days > end.max() - start.min() + 7)
    if is_overlong.any() and None not in (columns["start_date"], columns["end_date"]):
        raise table.error(
            "the dates of this row run over more days than its year has. Give the counts of one "
            "year, or write the years that they cover, like 2019-2023.",
            int(table.lines[is_overlong.argmax()]),
        )
    bounds = [
        np.where(is_long, np.clip(days, start, end), days) for days in (first_days, last_days)
    ]
    is_partial: Mask = is_yearly & (bounds[1] - bounds[0] < end - start - 7)
    if is_partial.any():
        row = int(is_partial.argmax())
        first, last = (divmod(int(days[row]) - 1, dates.DAYS) for days in bounds)
        message = (
            f"The counts from line {table.lines[row]} on run only from "
            f"{dates.day_text(first[0], first[1] + 1)} to {dates.day_text(last[0], last[1] + 1)}, "
            "so their year is partial and no table is made from them. Give whole years."
        )
        reading.notices.append(("partial_year", message))
    return is_partial


def _cause(text: str) -> str | None:
    return None if causes.is_all_causes(text) else spellings.parse_label(text)


def _check_rows(
    columns: Columns,
    name: str,
    numbers: Numbers,
    is_given: Mask,
    ages: Coded[spellings.Interval | None],
    has_cause: Mask,
) -> None:
    table = columns.table
    if name in _OF_INFANTS:
        table.fault_at(
            is_given & ages.where(lambda age: age not in (None, ALL_AGES, (0, 1))),
            f"{name} is given at an age other than 0. Give one total for the year, with the age "
            "blank.",
        )
    elif columns["age"] is not None:
        table.fault_at(
            is_given & ages.where(lambda age: age is None),
            f"{name} is given with no age. Write the age, unknown for age not stated, or all "
            "for a total.",
        )
    if name in ("medicare_deaths", "linked_infant_deaths"):
        table.fault_at(
            is_given & has_cause, f"{name} is given for one cause. Give it for all causes only."
        )
    if name == "separation_factor":
        table.fault_at(
            numbers.values >= 1,
            "separation_factor is 1 or more. Write it as a share, like 0.12, not a percentage.",
        )


def _with_causes(
    table: Table, frame: pd.DataFrame, labels: Coded[str | None]
) -> tuple[pd.DataFrame, Mask]:
    """Deaths with their cause and its list, and which rows to keep."""
    named = [label for label in labels.values if label]
    if causes.is_113_list(named):
        cause_list, names = causes.RANKABLE, {label: causes.rankable_name(label) for label in named}
    else:
        cause_list, names = causes.CUSTOM, {label: label for label in named}
        if overlap := causes.find_overlap(named):
            table.fault_at(
                labels.where(lambda label: label == overlap[1]),
                f"the causes {quoted(overlap[0])} and {quoted(overlap[1])} are nested, so deaths "
                "would count twice. Give causes that exclude each other.",
            )
    frame = frame.assign(
        cause=labels.labels(lambda label: label and names[label]),
        cause_list=labels.labels(lambda label: label and cause_list),
    )
    return frame, labels.where(lambda label: label is None or names[label])


def _rankable(deaths: pd.DataFrame) -> pd.DataFrame:
    """Causes of the user's own list that go by the names of rankable ones are ranked too."""
    own = deaths[deaths["cause_list"] == causes.CUSTOM]
    names = {label: causes.rankable_name(label) for label in own["cause"].unique()}
    found = [name for name in names.values() if name]
    if len({*found}) < max(len(found), _FEWEST_RANKED):
        return own[:0]
    ranked = own.assign(cause=own["cause"].astype(object).map(names), cause_list=causes.RANKABLE)
    return ranked.dropna(subset="cause")


def _check_other_columns(columns: Columns, frame: pd.DataFrame) -> None:
    """Stop if a column that we do not know splits a cell over several rows."""
    table = columns.table
    unused = columns.unused()
    if parts := [i for i in unused if table.keys[i] in _PARTS_OF_YEARS]:
        raise table.error(
            f"the counts are by {columns.names(parts)}. The plain layout holds whole years, or "
            "deaths in one column month: add the rows up to those."
        )
    if not unused:
        return
    keys = [name for name in frame.columns if name not in _NOT_KEYS]
    repeats = frame[frame.duplicated(keys, keep=False)]
    cell = repeats.groupby(keys, dropna=False, observed=True).ngroup()
    splitting = []
    for column in unused if len(repeats) else []:
        values = pd.Series(table.texts(column).codes[repeats.index], repeats.index)
        if values.groupby(cell).nunique().max() > 1:
            splitting.append(column)
    if splitting:
        raise table.error(
            f"one year, area, sex and age has several rows, which differ in "
            f"{columns.names(splitting)}. lifetab cannot tell whether they add up to everyone: "
            "add them up yourself, and remove those columns.",
            int(repeats["line"].iloc[0]),
        )


def _check_unknown_keys(columns: Columns, unused: list[int]) -> None:
    """Stop if an ignored column may say that the counts are of some people only."""
    for role, pattern in _KEY_WORDS.items():
        for column in unused if columns[role] is None else []:
            if re.search(rf"\b({pattern})\b", words(columns.table.header[column])):
                raise columns.table.error(
                    f"there is no column {role}, but there is {columns.names([column])}. Rename "
                    f"that to {role} or, if the counts are of everyone, remove it."
                )
