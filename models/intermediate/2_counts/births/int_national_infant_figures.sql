-- The published national figures of the nearest year: the group's own, else those of all groups.
with keys as (
    select * from {{ ref('int_series_keys') }}
),

national_factors as (
    select * from {{ ref('national_infant_factors') }}
),

years as (
    select distinct
        year_to,
        population_group
    from keys
)

select
    years.year_to,
    national_factors.sex,
    years.population_group,
    national_factors.separation_factor,
    national_factors.share_of_births
from years
inner join national_factors on national_factors.population_group in (years.population_group, 'all')
qualify row_number() over (
        partition by years.year_to, national_factors.sex, years.population_group
        order by national_factors.population_group = 'all', abs(national_factors.year - years.year_to)
    ) = 1
