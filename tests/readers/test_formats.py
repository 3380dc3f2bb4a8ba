"""A format is a test, a reader and one entry in the list."""

from lifetab.readers import areas, formats, spellings
from lifetab.readers.numbers import read_numbers
from lifetab.readers.reading import Reading, key_frame
from tests.readers.support import load, refusal

CLINIC = "Title\nFIPS;YR;RESIDENTS\n49025;2022;1800\n49001;2022;\n"


def read_clinic(header):
    table = header.rows()
    places, periods = table.parse(areas.parse_area, 0), table.parse(spellings.parse_period, 1)
    people = read_numbers(table, 2, "whole")
    keys = key_frame(table, period=periods, area=places)
    reading = Reading("clinic", areas=set(places.values))
    reading.observe("population", keys.assign(**people.counts))
    return reading


def test_a_listed_format_gets_the_shared_handling_of_titles_blanks_and_faults(monkeypatch):
    clinic = formats.ByHeader(lambda header: header.has("residents"), read_clinic)
    monkeypatch.setattr(formats, "FORMATS", [clinic, *formats.FORMATS])
    rows = load(CLINIC).rows("line, area_key, year_to, value", "population")
    assert rows == [(3, "49025", 2022, 1800)]
    assert 'line 3: the year is "22"' in refusal(CLINIC.replace("2022;1", "22;1"))
