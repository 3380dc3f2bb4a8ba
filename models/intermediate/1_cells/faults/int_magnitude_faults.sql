-- Deaths that cannot be counts for their population: rates, swapped columns, or people in
-- thousands. Each file's series is judged where a file has its people of nearly all ages.
with real_files as (
    select * from {{ ref('stg_files') }}
    where not is_synthetic
),

counts as not materialized (
    select
        *,
        measure like 'medicare%' as is_medicare
    from {{ yearly_counts(['deaths', 'population', 'medicare_deaths', 'medicare_population']) }}
    where age >= 0 and status = 'exact'
),

deaths as (
    select
        series_id,
        {{ series_keys() }},
        is_medicare,
        file_id,
        min(line) as line,
        sum(value) as deaths,
        bool_or(value != round(value)) as has_fractions,
        bool_and(abs(value - round(value, 1)) < 1e-9) as has_one_decimal,
        sum(value) filter (where age >= 85) as old_deaths,
        max(value) filter (where age = 85 and age_end = 200) as open_deaths
    from counts
    where measure in ('deaths', 'medicare_deaths') and not is_partial
    group by all
),

population as (
    select
        series_id,
        is_medicare,
        file_id as other_file_id,
        min(line) as other_line,
        sum(value) as people,
        sum(value) filter (where age >= 85) as old_people
    from counts
    where measure in ('population', 'medicare_population')
    group by series_id, is_medicare, file_id
    having min(age) <= if(is_medicare, 70, 5) and max(age_end) >= 85
),

pairs as (
    select * from deaths
    inner join population using (series_id, is_medicare)
),

-- Rates per 100,000 have one decimal and run to about 15,000 at 85+. Other rates fit no population.
rates as (
    select * from pairs
    where has_fractions and not is_medicare and file_id in (select real_files.file_id from real_files)
    qualify
        bool_and(has_one_decimal and coalesce(open_deaths between 7000 and 25000, false)) over (partition by file_id)
        or bool_and(deaths / people < 0.0002 or coalesce(old_deaths / old_people > 1, false))
            over (partition by file_id)
),

-- About 1 in 100 dies: swapped columns give a ratio near 100, thousands near 10. Among the old,
-- whom Medicare counts, it is the other way round.
excesses as (
    select
        *,
        deaths / people as ratio,
        if(
            (ratio > 35) != is_medicare,
            'deaths and population are swapped, or else the population is in thousands',
            'the population is in thousands, or else deaths and population are swapped'
        ) as explanation
    from pairs
    where deaths > people and deaths >= 100 and file_id not in (select rates.file_id from rates)
),

first_rates as (
    {{ first_of_each('rates', 'file_id', 'line, series_id') }}
),

first_excesses as (
    {{ first_of_each('excesses', 'is_medicare, file_id, other_file_id', 'line, series_id') }}
)

select
    format(
        '{}: the deaths of {} have decimals and do not fit the population, so they look like rates. Give counts of '
        || 'deaths.',
        {{ line_text('first_rates.file_id', 'line') }}, {{ series_text('first_rates') }}
    ) as message
from first_rates
union all
select
    format(
        '{}: the deaths of {}{} are {:,.1f} times its population ({}). Most likely {} or the deaths are rates. Give '
        || 'both as plain counts.',
        {{ line_text('first_excesses.file_id', 'line') }}, {{ series_text('first_excesses') }},
        {{ others_text('alike', 'series') }}, ratio, {{ line_text('other_file_id', 'other_line') }}, explanation
    ) as message
from first_excesses
