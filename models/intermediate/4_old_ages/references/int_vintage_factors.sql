-- The reference year's population under the series' Census vintage over that under its own, in each
-- old age group; null where it cannot be had.
with chosen as (
    select * from {{ ref('int_reference_years') }}
),

populations as (
    select * from {{ ref('int_old_age_populations') }}
),

by_age as (
    select
        *,
        unnest(range(65, 90, 5))::integer as age
    from chosen
),

-- A group with no levels of its own takes those of the whole population.
levels as (
    select
        by_age.series_id,
        by_age.route,
        by_age.reference_year,
        by_age.age,
        max(populations.level) filter (where populations.vintage = {{ vintage_class('by_age.to_vintage') }})
        / max(populations.level) filter (where populations.vintage = {{ vintage_class('by_age.from_vintage') }})
            as factor,
        populations.population_group = 'all' as is_whole_population
    from by_age
    inner join populations
        on
            by_age.area_key = populations.area_key
            and by_age.sex = populations.sex
            and populations.population_group in (by_age.population_group, 'all')
            and by_age.age = populations.age
    where populations.year = 2020 and by_age.has_vintages
    group by by_age.series_id, by_age.route, by_age.reference_year, by_age.age, populations.population_group
    having factor is not null
    qualify row_number() over (
            partition by by_age.series_id, by_age.route, by_age.reference_year, by_age.age order by is_whole_population
        ) = 1
)

select
    by_age.series_id,
    by_age.route,
    by_age.reference_year,
    by_age.age,
    by_age.nearness,
    by_age.distance,
    by_age.is_shipped,
    by_age.may_mix_vintages,
    {{ vintage_class('by_age.from_vintage') }} != {{ vintage_class('by_age.to_vintage') }} as crosses_vintages,
    if(not crosses_vintages, 1, coalesce(new_estimate.population / old_estimate.population, levels.factor))
        as vintage_factor
from by_age
{% for estimate, vintage in [('old_estimate', 'from_vintage'), ('new_estimate', 'to_vintage')] %}
    left join populations as {{ estimate }}
        on
            by_age.reference_year = {{ estimate }}.year
            and by_age.area_key = {{ estimate }}.area_key
            and by_age.sex = {{ estimate }}.sex
            and by_age.population_group = {{ estimate }}.population_group
            and by_age.{{ vintage }} = {{ estimate }}.vintage
            and by_age.age = {{ estimate }}.age
{% endfor %}
left join levels
    on
        by_age.series_id = levels.series_id
        and by_age.route = levels.route
        and by_age.reference_year = levels.reference_year
        and by_age.age = levels.age
