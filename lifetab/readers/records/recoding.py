"""The parsers of a mapped extract's values. What cannot be placed counts at the level above."""

import datetime
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

from lifetab.readers import dates, spellings
from lifetab.readers.records import values
from lifetab.readers.records.mapping import MEANINGS, UNITS, UNKNOWN, Column, code_key
from lifetab.readers.small_counts import shape_of
from lifetab.readers.table import BadValue, quoted, words

_PER_YEAR = dict(zip(UNITS, (1, 12, 52.18, 365.25, 8766, 525_960), strict=True))
_OLDEST = 119
_FLAGS = {"y": "yes", "true": "yes", "hispanic": "yes", "n": "no", "false": "no"}
_SPELLINGS: dict[str, Callable[[str], str | None]] = {
    "sex": values.sex,
    "hispanic": lambda text: "no" if re.match(r"no[nt] ?hisp", text) else _FLAGS.get(text, text),
    "race": lambda text: spellings.race_of(text) or text,
    "unit": lambda text: text.removesuffix("s") + "s",
}


def is_unknown(text: str) -> bool:
    """Blank, a word for unknown, or nines."""
    return words(text) in spellings.NO_VALUE or bool(re.fullmatch(r"9+", code_key(text)))


def mapped(column: Column | None, text: str) -> str:
    """The meaning of a value that needs none to be listed; blank if it is unknown."""
    meaning = column.values.get(code_key(text), text) if column else text
    return "" if words(meaning) in spellings.NO_VALUE else meaning


def coded(field: str, column: Column | None, text: str) -> str | None:
    """The meaning of a value from a closed list, which only plain words need not be mapped to."""
    allowed: Collection[str] = MEANINGS.get(field, UNITS)
    meaning = column.values.get(code_key(text)) if column else UNKNOWN
    if meaning == UNKNOWN or (meaning is None and is_unknown(text)):
        return None
    with suppress(BadValue):
        if (meaning := meaning or _SPELLINGS[field](words(text))) in allowed:
            return meaning
    assert column
    key = "units" if field == "unit" else "values"
    raise BadValue(
        f"{column.name} is {quoted(text)}, which lifetab.yml does not map. Add it to the {key} of "
        f"{'age' if field == 'unit' else field}, as one of {', '.join(allowed)} or {UNKNOWN}."
    )


def group(origin: str | None, race: str | None) -> str | None:
    if origin == "yes":
        return "hispanic"
    return f"nh_{race}" if origin and race else None


def cause(text: str) -> int | None:
    return None if is_unknown(text) else values.cause_code(text)


def age(number: str, unit: str | None) -> int:
    """An infant whose exact age is not known is still an infant."""
    if unit is None or unit == "years":
        return values.age_start(number if unit else "")
    if not number or (is_unknown(number) and int(code_key(number)) > 9):
        return 0
    if not re.fullmatch(r"\d{1,6}(\.\d+)?", number, re.A):
        raise BadValue(f"the age is {quoted(number)}. Write a whole number of {unit}.")
    return values.age_start(str(int(float(number) // _PER_YEAR[unit])))


def age_between(least: str, most: str) -> int:
    """Dates without their days may still fix the age group."""
    if most.startswith("-"):
        raise BadValue("the date of birth is after the date of death. Correct it, or blank it.")
    if least.isdigit() and int(least) > _OLDEST:
        return values.age_start("")
    starts = {values.age_start(least if least[:1] != "-" else "0"), values.age_start(most)}
    return starts.pop() if len(starts) == 1 else values.age_start("")


def date_reader(
    column: Column, texts: Sequence[str], is_birth: bool
) -> Callable[[str], str | None]:
    """Gives YYYYMMDD, with 00 for a day or month that is not known. Takes all the column's texts,
    since only they show whether the day comes first."""
    stated = [mapped(column, text) for text in texts]
    usual = dict(zip(stated, dates.calendar_dates(stated, first_year=1870), strict=True))

    def usual_date(text: str) -> dates.Date | None:
        numbers = [int(number) for number in re.findall(r"\d{1,8}", text)]
        years = [number for number in numbers if 1870 <= number <= 2100]
        if not usual[text] and len(years) == 1 and {*numbers} <= {0, 99, *years}:
            return years[0], 0, 0
        return usual[text] if not is_birth or re.search(r"\d{4}", text) else None

    def read(text: str) -> str | None:
        text = mapped(column, text)
        if re.fullmatch(r"[9\W]*|[0\W]*", text):
            return None
        if re.fullmatch(r"(%[mdY]){3}", column.format):
            text = text.zfill(8)  # a number has lost its leading zero
        if column.format:
            with suppress(ValueError, re.error):
                date = datetime.datetime.strptime(text, column.format)
                return f"{date:%Y%m}{date.day * bool(re.search('%[dj]', column.format)):02}"
        # A workbook's or a database's own dates come in ISO form, whatever the format says.
        is_plain = not column.format or re.match(r"\d{4}-\d\d-\d\d", text)
        if (is_plain or re.search(r"\b(99|00)\W", text)) and (found := usual_date(text)):
            if not is_birth and found[0] < 1990 and re.fullmatch(r"\d{5}", text):
                raise BadValue(f"{column.name} may count days from 1960, as SAS does. Write dates.")
            return "{:04}{:02}{:02}".format(*found)
        of_format = f" of the format {column.format}" * bool(column.format)
        raise BadValue(
            f"{column.name} is like {quoted(shape_of(text))}, which is no date{of_format}. Correct "
            "it, or give its format in lifetab.yml, such as %m/%d/%Y."
            + " A year of birth needs all four digits."
            * is_birth
        )

    return read
