-- Every series that a file names or a sum makes, with its keys, whether or not it can be used.
-- A region's series is listed as soon as one member has it, so that a missing member is reported.
with observed as (
    {% for source_model in ['stg_deaths', 'stg_population', 'stg_births', 'stg_medicare'] %}
        select
            year_from,
            year_to,
            area_key,
            sex,
            population_group,
            {{ source_model == 'stg_deaths' }} as has_death_file,
            {{ 'bool_and(is_partial)' if source_model == 'stg_deaths' else 'null::boolean' }} as is_partial
        from {{ ref(source_model) }}
        group by all
        union all
    {% endfor %}
    select distinct
        {{ series_keys() }},
        measure = 'deaths' as has_death_file,
        null::boolean as is_partial
    from {{ ref('int_group_sums') }}
    union all by name
    select distinct {{ series_keys() }} from {{ ref('stg_cause_deaths') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

regions as (
    select * from {{ ref('int_regions') }}
),

keys as (
    select * from observed
    union all by name
    select observed.* replace (regions.region_key as area_key)
    from observed
    inner join regions on observed.area_key = regions.area_key
    where observed.has_death_file
    union all by name
    select distinct
        year_from,
        year_to,
        area_key,
        sex,
        population_group
    from memberships
)

select
    {{ series_id() }} as series_id,
    year_from,
    year_to,
    area_key,
    sex,
    population_group,
    coalesce(bool_or(has_death_file), false) as has_death_file,
    coalesce(bool_and(is_partial), false) as is_partial
from keys
group by all
