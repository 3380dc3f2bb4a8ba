-- The areas in each region: the user's own, and ordered groups, which alone have a `region_name`. Those are
-- the quantiles of an attribute, of about equal population, and the newest of NCHS's urban-rural classes.
-- They take the most numerous kind of area that has the attribute, and leave out any that lacks a
-- population, or the deaths of a period that the others have.
with attributes as (
    select * from {{ ref('stg_attributes') }}
),

files as (
    select * from {{ ref('stg_files') }}
),

areas as (
    select * from {{ ref('stg_areas') }}
    where
        area_key in (select attributes.area_key from attributes)
        and area_key not in (select regions.region_key from {{ ref('stg_regions') }} as regions)
),

sources as (
    select * from {{ ref('int_sources') }}
    semi join areas using (area_key)
    where population_group = 'all' and {{ is_for_tables() }}
),

estimates as (
    select
        sources.area_key,
        sum(cells.value) / (sources.year_to - sources.year_from + 1) * if(sources.sex = 'total', 1, 2) as people
    from {{ ref('int_population_cells') }} as cells
    inner join sources on cells.source_id = sources.source_id
    group by sources.source_id, sources.area_key, sources.year_from, sources.year_to, sources.sex
    qualify
        rank() over (partition by sources.area_key order by sum(cells.age_end - cells.age) desc, sources.year_to desc)
        = 1
),

counted as (
    select
        area_key,
        avg(estimates.people) as people,
        count(distinct [sources.year_from, sources.year_to]) as periods
    from sources
    inner join estimates using (area_key)
    where sources.measure = 'deaths' and sources.has_ages
    group by area_key
),

schemes as (
    select
        attribute as grouping,
        lower(attribute) as attribute,
        group_count
    from ({{ wanted_attributes() }})
    where group_count is not null
    union all
    select
        'Urban-rural class, ' || right(max(attributes.attribute), 4) as grouping,
        lower(max(attributes.attribute)) as attribute,
        null as group_count
    from attributes
    inner join files using (file_id)
    where files.format = 'NCHS urban-rural classes'
),

valued as (
    select distinct
        schemes.grouping,
        schemes.group_count,
        areas.*,
        counted.people,
        counted.periods,
        attributes.value
    from schemes
    inner join attributes on schemes.attribute = lower(attributes.attribute)
    inner join areas on attributes.area_key = areas.area_key
    inner join counted on areas.area_key = counted.area_key
),

alike as (
    select
        *,
        count(*) over (partition by grouping, area_type) as peers
    from valued
    anti join valued as parts on valued.grouping = parts.grouping and valued.area_key = parts.parent_area_key
    qualify periods >= median(periods) over (partition by grouping, area_type)
),

-- Areas of equal value stay together, at the middle of their share of the population.
placed as (
    select
        *,
        (sum(people) over up_to - sum(people) over (partition by grouping, area_type, value) / 2)
        / sum(people) over (partition by grouping, area_type) as place
    from alike
    window up_to as (partition by grouping, area_type order by value)
    qualify rank() over (partition by grouping order by peers desc, area_type asc) = 1
),

grouped as (
    select
        *,
        if(group_count is null, round(value), least(floor(round(place * group_count, 9)) + 1, group_count))::integer
            as grouping_order
    from placed
    qualify min(grouping_order) over (partition by grouping) < max(grouping_order) over (partition by grouping)
)

select * from {{ ref('stg_regions') }}
union all by name
select
    if(
        group_count is null,
        list_extract(
            ['Large central metro', 'Large fringe metro', 'Medium metro', 'Small metro', 'Micropolitan', 'Noncore'],
            grouping_order
        ) || ' areas, ' || right(grouping, 4),
        format('{}, group {} of {}', grouping, grouping_order, group_count)
    ) as region_name,
    'custom:' || region_name as region_key,
    area_key,
    grouping,
    grouping_order
from grouped
