-- Each usable series by age group up to 85+, beside the deaths that the standard schedule gives its
-- population. `scale` picks the limits of the cross-checks: small places really do differ more.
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
    where skip_code is null
),

cells as (
    select
        age_groups.*,
        series.sex,
        series.scale
    from {{ ref('int_age_groups') }} as age_groups
    inner join series on age_groups.series_id = series.series_id
),

{{ regroup(
    'grouped', 'cells', ['series_id', 'sex', 'scale'], ['deaths', 'variance', 'population', 'imputed_population'],
    is_edge='age not between 2 and 4 and age <= 85'
) }},

{{ standard_ages('standard') }},

{{ with_standard('spans', 'grouped', 'standard') }}

select
    * exclude (alive_from, alive_to, years_from, years_to),
    {{ certainty('deaths', 'variance') }} as certainty,
    population * (alive_from - alive_to) / (years_from - years_to) as expected
from spans
