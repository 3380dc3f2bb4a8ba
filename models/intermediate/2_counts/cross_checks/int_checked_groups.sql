-- Each usable series by age group up to 85+, beside the deaths that the standard schedule gives its
-- population. `scale` picks the limits of the cross-checks: small places really do differ more.
-- Ages that a modelled series lacks follow the schedule at the series' own level, so raise no doubt.
with series as (
    select
        series_id,
        sex,
        person_years / (year_to - year_from + 1) * if(sex = 'total', 1, 2) as people,
        case
            when people < 250000 then 'small'
            when area_type in ('nation', 'state') and population_group = 'all' then 'state'
            else 'large'
        end as scale
    from {{ ref('int_counted_series') }}
    where skip_code is null or (has_enough_ages and deaths > 0)
),

cells as (
    select
        groups.*,
        series.sex,
        series.scale
    from ({{ age_groups_and_gaps() }}) as groups
    inner join series on groups.series_id = series.series_id
),

{{ regroup(
    'grouped', 'cells', ['series_id', 'sex', 'scale'], ['deaths', 'variance', 'population', 'imputed_population'],
    is_edge='age not between 2 and 4 and age <= 85', attributes={'is_missing': 'bool_or'}
) }},

{{ standard_ages('standard') }},

{{ with_standard('spans', 'grouped', 'standard') }},

levels as (
    select
        series_id,
        sum(population) / sum(years_from - years_to) as density,
        sum(deaths) / sum(population * (alive_from - alive_to) / (years_from - years_to)) as level
    from spans
    where not is_missing and series_id in (select gaps.series_id from {{ ref('int_age_gaps') }} as gaps)
    group by series_id
),

filled as (
    select
        spans.* replace (
            if(is_missing, density * level * (alive_from - alive_to), deaths) as deaths,
            if(is_missing, density * (years_from - years_to), population) as population,
            if(is_missing, 0, variance) as variance,
            if(is_missing, 0, imputed_population) as imputed_population
        )
    from spans
    left join levels using (series_id)
)

select
    * exclude (alive_from, alive_to, years_from, years_to),
    {{ certainty('deaths', 'variance') }} as certainty,
    population * (alive_from - alive_to) / (years_from - years_to) as expected
from filled
