-- The series that should have a complete table, and whether their counts allow one. Graduation
-- runs to 100+ where deaths and population both do, and otherwise stops at 85.
with wanted as (
    select * from {{ ref('int_series') }}
    where wants_complete_table
),

age_groups as (
    select * from {{ ref('int_five_year_counts') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
),

grids as (
    select
        series_id,
        if(count_if(age % 5 = 0) = 21, 100, 85) as open_age,
        sum(deaths) filter (where age between 1 and 84) as closed_deaths,
        sum(deaths) filter (where age >= 85) as open_deaths,
        sum(population) filter (where age >= 85) as open_population
    from age_groups
    group by all
),

judged as (
    select
        wanted.*,
        wanted.area_type = 'state' and {{ setting('conventions') }} = 'published' as is_as_published,
        grids.open_age,
        grids.open_population,
        grids.open_deaths / nullif(grids.open_population, 0) as open_rate,
        case
            when infants.qx is null and wanted.series_id in (
                    select deaths.series_id from {{ ref('int_deaths_adjusted') }} as deaths
                    where deaths.age_end = 1
                )
                then {{ reason('no_births', "'a complete table needs births or the population under 1'") }}
            when infants.qx is null
                then {{ reason(
                    'no_deaths',
                    "'a complete table needs deaths under age 1, with births or the population under 1'"
                ) }}
            when grids.closed_deaths = 0
                then {{ reason('no_deaths', "'a complete table needs some deaths at ages 1-84'") }}
            when grids.open_deaths = 0 or grids.open_population = 0
                then {{ reason('no_deaths', "'a complete table needs deaths and population at 85+'") }}
        end as skip
    from wanted
    left join grids on wanted.series_id = grids.series_id
    left join infants on wanted.series_id = infants.series_id
)

select
    * exclude (skip) replace (
        coalesce(skip_code, (skip).code) as skip_code, coalesce(skip_reason, (skip).text) as skip_reason
    )
from judged
