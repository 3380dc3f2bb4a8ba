"""Fuzz the parsers: `python -m tests.readers.fuzz wonder|plain SECONDS [FIRST_SEED]`.

A damaged file must be refused with an InputError, or give rows that keep the raw tables' rules.
"""

import random
import re
import sys
import tempfile
import time
import traceback
from pathlib import Path

from lifetab.errors import InputError
from lifetab.readers.folder import Source
from lifetab.readers.formats import read_file
from tests.readers import support
from tests.readers.support import BLANK, FEMALE, HISPANIC, MALE, NOT_HISPANIC, OHIO, wonder

_MONTHS = [(("", f"2023/{month:02}"), 30 + month) for month in range(1, 13)]
_RACES = [("White", "2106-3"), ("Asian", "A"), ("More than one race", "M")]
_CAUSES = [("#Anemias (D50-D64)", "GR113-045"), ("Asthma (J45-J46)", "GR113-085")]
SAMPLES = {
    "wonder": [
        support.by_age(),
        support.by_age("ICD-10 Codes: X40 (Poisoning); X41 (Other", "poisoning)", delimiter=","),
        wonder(
            ["State", "Sex"],
            [(OHIO, FEMALE, 40, 900), (OHIO, MALE, 50, 800), (OHIO, BLANK, 90, 1700)],
            ["Year/Month: 2024 (provisional)"],
            support.PROVISIONAL,
            ("Deaths", "Population"),
            caveats=["Deaths occurring through February 22, 2025 as of March 2, 2025."],
        ),
        wonder(["Month"], _MONTHS, ["Year/Month: 2023"]),
        wonder(
            ["Hispanic Origin", "Single Race 6"],
            [(origin, race, 25) for origin in (HISPANIC, NOT_HISPANIC) for race in _RACES],
            zeros=False,
            suppressed=False,
        ),
        wonder(["ICD-10 113 Cause List"], [(cause, 77) for cause in _CAUSES]),
        wonder(
            ["County", "Year"],
            [(("Kane County, UT", "49025"), ("2020", "2020"), 81)],
            ["States: Utah (49)"],
            "Natality, 2007-2024",
            ("Births",),
        ),
    ],
    "plain": [
        support.PLAIN,
        "year;state;age;deaths;population;vintage\n2019-2021;OH;0-84;9000,5;1.200.000;2021\n"
        "2019-2021;OH;85+;7;900;2021\n",
        "year,area,area_type,parent_area,births,separation_factor,is_provisional,data_as_of\n"
        "2020,6,custom,UT,500,0.12,true,2021-05-01\n2020,49025,,,80,,false,\n",
        "year,area,population_group,race_basis,age,cause,deaths\n2020,US,nh_black,single,all,,90\n"
        "2020,US,nh_black,single,all,Cancer (C00-C97),20\n2020,US,hispanic,,0,Falls,Suppressed\n",
        "year,state,county,sex,age,icd10\n2020,UT,25,M,81,I21.9\n2020,UT,25,F,0,X44\n"
        "2021,UT,1,U,,\n",
        "region,area\nSouth,49025\nSouth,Town\nAll,South\nUtah,49001\n",
        "cause_set,icd10\nFalls,W00-W19\n",
        "population_group,sex,age,ratio\nhispanic,male,1-14,1.02\nhispanic,male,15+,1.03\n",
        "year,area,age,qx,ex\n" + "".join(f"2020,US,{age},0.0125,50\n" for age in range(101)),
    ],
}
_TOKENS = [
    *('', ' ', '"', '""', "\t", ",", ";", "\n", "\r", "\0", "---", "(", ")", ":", "#", "-", "+"),
    *("0", "1", "-1", "00", "999", "2020", "9999", "1e400", "9" * 30, "1.5", "1,234", "1.234"),
    *("NaN", "inf", "Suppressed", "Not Applicable", "Total", "NS", "all", "unknown", "US", "85+"),
    *("4-Jan", "2020/13", "2020-2019", "\u00b2", "\u0663", "\u00df", "\ufeff", "true", "custom"),
    *("Group By: ", "Sex: ", "Month: May", "Race: White", "Year: ", "Year Code", "deaths", "qx"),
]  # fmt: skip

_BROKEN_ROWS = """
    file_id is null or line is null or year_from is null or year_from > year_to
    or year_from < 1900 or age >= age_end or age < -1 or age_end > 200
    or coalesce(sex, '') not in ('male', 'female', 'total') or coalesce(population_group, '') = ''
    or coalesce(area_key, '') not in (select area_key from raw.areas)
    or (status = 'exact') != (value is not null) or lower < 0 or lower > upper
    or not isfinite(upper) or (status = 'hidden' and coalesce(upper, 0) = 0)
"""


def mutate(sample, rng):
    text = sample
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        splitter = rng.choice([r"(\n)", r'([\t,;\n"])', r'([\t,;\n"])', r"(\W)"])
        parts = re.split(splitter, text)
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        match rng.randrange(7):
            case 0 | 1:
                parts[here] = rng.choice(_TOKENS)
            case 2:
                parts[here] += rng.choice(_TOKENS)
            case 3:
                del parts[here : here + rng.choice([1, 2, 4])]
            case 4:
                parts[here], parts[there] = parts[there], parts[here]
            case 5:
                parts[here] = parts[there]
            case 6:
                parts[here:here] = parts[there : there + 2]
        text = "".join(parts)
    data = bytearray(text.encode(rng.choice(["utf-8"] * 8 + ["utf-16", "latin-1"]), "replace"))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    if data and rng.random() < 0.05:
        del data[rng.randrange(len(data)) :]
    return bytes(data)


def try_seed(parser, seed):
    """Load one damaged file. Returns whether it was accepted."""
    rng = random.Random(seed)
    data = mutate(rng.choice(SAMPLES[parser]), rng)
    try:
        with tempfile.TemporaryDirectory() as folder:  # most refusals need no database
            Path(folder, "file").write_bytes(data)
            read_file(Source("file1.csv", Path(folder, "file")))
        loaded = support.load(data)
    except InputError as error:
        assert all("file1.csv" in fault for fault in error.faults), error
        return False
    for table in ("deaths", "population", "births", "cause_deaths"):
        assert not loaded.rows("*", table, _BROKEN_ROWS)
    return True


def main(parser, seconds, first_seed="0"):
    seed, accepted, end = int(first_seed), 0, time.monotonic() + float(seconds)
    while time.monotonic() < end:
        try:
            accepted += try_seed(parser, seed)
        except Exception:
            print(f"seed {seed}:", *traceback.format_exc().splitlines()[-4:], sep="\n", flush=True)
        seed += 1
    print(f"{seed - int(first_seed)} files, {accepted} accepted")


if __name__ == "__main__":
    main(*sys.argv[1:])
