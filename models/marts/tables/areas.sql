-- Every area that the input names, with the nation and the states, but for one that only a few protected deaths name.
with named as (
    select area_key from {{ ref('int_series') }}
    union
    select area_key from {{ yearly_counts(['population']) }}
    {% for model in ['stg_attributes', 'stg_regions'] %}
        union
        select area_key from {{ ref(model) }}
    {% endfor %}
    union
    select unnest(ancestor_keys) as area_key from {{ ref('int_areas') }}
),

unpublished as (
    select area_key from {{ ref('int_series_keys') }}
    where {{ has_too_few_deaths('series_id') }} and len(area_key) > 2
    except
    select area_key from named
),

areas as (
    select * from {{ ref('int_areas') }}
    anti join unpublished using (area_key)
    where not {{ is_unknown_county('area_key') }}
),

states as (
    select * from {{ ref('states') }}
),

tables as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_built
),

levels as (
    select * from {{ ref('int_area_levels') }}
)

select
    areas.area_code,
    areas.area_name,
    areas.area_type,
    states.postal_code,
    parents.area_code as parent_area_code,
    parents.area_type as parent_area_type,
    levels.area_level,
    (areas.area_type, areas.area_code) in (select (tables.area_type, tables.area_code) from tables) as has_tables,
    areas.area_key in (
        select keys.area_key from {{ ref('int_series_keys') }} as keys
        where {{ is_synthetic('keys.series_id') }}
        union
        select series.area_key from {{ ref('int_series') }} as series
        where series.is_synthetic
    ) as is_synthetic,
    areas.grouping,
    areas.grouping_order
from areas
inner join levels on areas.area_key = levels.area_key
left join areas as parents on areas.parent_area_key = parents.area_key
left join states on areas.area_key = states.area_code
