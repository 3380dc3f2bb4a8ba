-- The series of the same period, sex and group in each area that holds a series' own, the nearest first.
with holders as (
    select
        keys.*,
        unnest(areas.ancestor_keys) as holder_key,
        generate_subscripts(areas.ancestor_keys, 1) as distance
    from {{ ref('int_series_keys') }} as keys
    inner join {{ ref('int_areas') }} as areas on keys.area_key = areas.area_key
    where keys.area_key != '00'
)

select
    series_id,
    {{ series_id(area_key='holder_key') }} as ancestor_id,
    distance
from holders
