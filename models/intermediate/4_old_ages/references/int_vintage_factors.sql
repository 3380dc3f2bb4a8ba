-- The reference year's population under a source's Census vintage over that under its own, in each old
-- age group. Where that cannot be had, the latest earlier vintage stands in, and the factor is not exact.
with sources as (
    select distinct
        source_id,
        ratio_series_id,
        vintage as to_vintage,
        is_stated
    from {{ ref('int_correction_sources') }}
),

populations as (
    select * from {{ ref('int_old_age_populations') }}
),

by_age as (
    select
        *,
        coalesce(vintage, reference_year) as from_vintage,
        {{ vintage_class('from_vintage') }} != to_vintage as crosses_vintages,
        route = 'calibrated' or (is_stated and vintage is not null) as has_vintages,
        unnest(range(65, 90, 5))::integer as age
    from sources
    inner join {{ ref('int_reference_years') }} using (ratio_series_id)
),

-- A group with no levels of its own takes those of the whole population.
levels as (
    select
        by_age.source_id,
        by_age.reference_year,
        by_age.age,
        bool_or(populations.vintage = by_age.to_vintage) as is_exact,
        arg_max(populations.level, populations.vintage) filter (where populations.vintage <= by_age.to_vintage)
        / max(populations.level) filter (where populations.vintage = {{ vintage_class('by_age.from_vintage') }})
            as factor
    from by_age
    inner join populations
        on
            by_age.area_key = populations.area_key
            and by_age.sex = populations.sex
            and populations.population_group in (by_age.population_group, 'all')
            and by_age.age = populations.age
    where populations.year = 2020 and populations.level is not null and by_age.has_vintages and by_age.crosses_vintages
    group by by_age.source_id, by_age.reference_year, by_age.age, populations.population_group
    having factor is not null
    qualify row_number() over (
            partition by by_age.source_id, by_age.reference_year, by_age.age
            order by is_exact desc, populations.population_group = 'all' asc
        ) = 1
)

select
    by_age.* exclude (vintage, is_stated, has_vintages),
    not by_age.crosses_vintages or new_estimate.population / old_estimate.population is not null
    or levels.is_exact is true as is_exact,
    if(by_age.crosses_vintages, coalesce(new_estimate.population / old_estimate.population, levels.factor, 1), 1)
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
        by_age.source_id = levels.source_id
        and by_age.reference_year = levels.reference_year
        and by_age.age = levels.age
