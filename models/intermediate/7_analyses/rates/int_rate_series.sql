-- Each series that has some count of deaths, with what bears on all its rates: its population, what
-- the cross-checks found, and what is amiss in its input. It needs no life table.
with keys as (
    select {{ series_id() }} as series_id, {{ series_keys() }} from {{ ref('int_series_keys') }}  -- noqa: LT09
    union
    select {{ series_id() }} as series_id, {{ series_keys() }} from {{ ref('stg_cause_deaths') }}  -- noqa: LT09
),

areas as (
    select * from {{ ref('int_areas') }}
    where not {{ is_unknown_county('area_key') }}
),

counts as (
    select * from {{ ref('int_counts') }}
),

totals as (
    select * from {{ ref('int_all_age_totals') }}
),

findings as (
    select * from {{ ref('int_findings') }}
),

with_deaths as (
    select series_id from {{ ref('int_band_counts') }}
    where not {{ has_too_few_deaths('series_id') }}
),

by_age as (
    select
        series_id,
        bit_or({{ covered_ages('age', 'age_end') }}) as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages,
        sum(value) as total,
        min(race_basis) as race_basis,
        bool_or(is_stale) as is_stale,
        bool_or(is_borrowed) as is_borrowed,
        bool_or(is_survey) as is_survey
    from counts
    where measure = 'population' and age >= 0
    group by series_id
),

all_ages as (
    select * from totals
    where measure = 'population'
),

populations as (
    select
        series_id,
        coalesce(by_age.covered_ages, 0) as covered_ages,
        coalesce(by_age.inner_ages, 0) as inner_ages,
        coalesce(by_age.race_basis, given.race_basis) as race_basis,
        case
            when by_age.covered_ages = {{ covered_ages(0, 200) }} then by_age.total
            when coalesce(by_age.race_basis = given.race_basis, true) and given.total >= coalesce(by_age.total, 0)
                then given.total
        end as population,
        case
            when by_age.is_stale or (by_age.total is null and given.is_stale)
                then 'Its population repeats an earlier year''s.'
            when coalesce(by_age.is_survey, given.is_survey)
                then 'Its population is from the American Community Survey, whose margins of error are not in its '
                    || 'standard errors or intervals.'
            when by_age.is_borrowed then 'Its population comes from several Census vintages.'
        end as population_caution
    from by_age
    full join all_ages as given
        using (series_id)
),

deaths as (
    select
        series_id,
        min(data_as_of) filter (where is_provisional) as data_as_of,
        sum(value) filter (where age < 0) > 0.05 * sum(value)
        and bool_and(protected.series_id is null or protected.unstated_deaths is not null) as lacks_many_ages
    from counts
    left join {{ ref('int_protected_series') }} as protected using (series_id)
    where measure = 'deaths'
    group by series_id
),

strays as (
    select distinct series_id from {{ ref('int_stray_deaths') }}
)

select
    keys.*,
    {{ period('keys.year_from', 'keys.year_to') }} as period,
    areas.area_code,
    areas.area_name,
    areas.area_type,
    populations.* exclude (series_id),
    coalesce(deaths.lacks_many_ages, false) as lacks_many_ages,
    if(findings.is_wrong, 'withheld: ' || findings.finding, null) as withheld_reason,
    nullif(concat_ws(
        ' ',
        if(findings.is_wrong, null, upper(left(findings.finding, 1)) || findings.finding[2:] || '.'),
        if(
            coalesce(deaths.data_as_of, given.data_as_of) < make_date(keys.year_to + 1, 10, 1),
            format(
                'Its deaths are as of {}, when late ones were still to come.',
                coalesce(deaths.data_as_of, given.data_as_of)
            ),
            null
        ),
        if(
            strays.series_id is not null,
            'Over 3% of the deaths that may be its own have no known sex, group or area, and are left out.',
            null
        )
    ), '') as caution
from keys
semi join with_deaths on keys.series_id = with_deaths.series_id
inner join areas on keys.area_key = areas.area_key
left join populations on keys.series_id = populations.series_id
left join deaths on keys.series_id = deaths.series_id
left join totals as given
    on keys.series_id = given.series_id and given.measure = 'deaths' and given.cause_list = 'all'
left join findings on keys.series_id = findings.series_id
left join strays on keys.series_id = strays.series_id
