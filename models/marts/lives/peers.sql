-- The 15 areas of its kind that lie nearest to each by their standardised attributes. A missing value counts as the
-- mean. An area that is no county or state has its peers in its own state.
with areas as (
    select * from {{ ref('int_areas') }}
    where (area_type, area_code) in (
            select (tables.area_type, tables.area_code) from {{ ref('int_disclosure_gate') }} as tables
            where tables.is_built
        )
),

given as (
    select
        area_key,
        lower(attribute) as attribute,
        avg(value) as value
    from {{ ref('stg_attributes') }}
    semi join areas using (area_key)
    group by all
),

of_index as (
    select * from given
    where attribute similar to 'ep_(pov|pov150|nohsdp|age65|unemp|minrty|uninsur)'
    union all
    select
        people.area_key,
        unnest(['people', 'density']) as attribute,
        unnest([ln(people.value), ln(people.value / land.value)]) as value
    from given as people
    inner join given as land on people.area_key = land.area_key
    where people.attribute = 'e_totpop' and land.attribute = 'area_sqmi' and least(people.value, land.value) > 0
),

chosen as (
    select * from given
    where if(
            {{ setting('peer_attributes') }} is null,
            not exists (select 1 from of_index)
            and not regexp_matches(attribute, 'death|mortal|fatal|overdose|cide|expectan|ypll|years.*lost'),
            list_contains(list_transform({{ setting('peer_attributes') }}, lambda name: lower(name)), attribute)
        )
    union all
    select * from of_index
    where {{ setting('peer_attributes') }} is null
),

scores as (
    select
        chosen.*,
        concat_ws(' ', areas.area_type, areas.grouping, if(areas.area_type = 'custom', areas.ancestor_keys[-2], null))
            as kind,
        (chosen.value - avg(chosen.value) over alike) / nullif(stddev_pop(chosen.value) over alike, 0) as score
    from chosen
    inner join areas on chosen.area_key = areas.area_key
    window alike as (partition by areas.area_type, chosen.attribute)
),

points as (
    select
        kind,
        area_key,
        list(coalesce(scores.score, 0) order by attribute) as point
    from (select distinct kind, area_key from scores) as places  -- noqa: LT09, ST05
    inner join (select distinct kind, attribute from scores) as axes using (kind)  -- noqa: LT09, ST05
    left join scores using (kind, area_key, attribute)  -- noqa: AL04
    group by all
    having 2 * count(scores.score) >= count(*)
),

nearest as (
    select
        one.area_key,
        unnest(min((round(list_distance(one.point, two.point), 10), two.area_key), 15)) as peer
    from points as one
    inner join points as two on one.kind = two.kind and one.area_key != two.area_key
    group by one.area_key
)

select
    areas.area_code,
    areas.area_name,
    areas.area_type,
    peers.area_code as peer_area_code,
    peers.area_name as peer_area_name,
    struct_extract(nearest.peer, 1) as distance,
    published.is_synthetic
from nearest
inner join areas on nearest.area_key = areas.area_key
inner join areas as peers on struct_extract(nearest.peer, 2) = peers.area_key
inner join {{ ref('areas') }} as published
    on areas.area_type = published.area_type and areas.area_code = published.area_code
