-- Whose ratios correct each series, each to a `power`. An area takes those of the nearest area that has
-- some: its own, its state's or the nation's. A group's, if they are from further away, are moved by the
-- nearer area's ratios for all groups against that one's. A region of several states takes its members',
-- by their population. An area that lies in no state and not in the nation takes none.
with vintages as (
    select * from {{ ref('int_series_vintages') }}
),

areas as (
    select * from {{ ref('int_areas') }}
),

with_ratios as (
    select distinct
        ratio_series_id,
        area_key
    from {{ ref('int_reference_years') }}
),

sizes as (
    select
        area_key,
        greatest(max(person_years / (year_to - year_from + 1)), 1) as people
    from {{ ref('int_series') }}
    group by area_key
),

enclosing as (
    select
        area_key,
        parent_area_key,
        list_filter(list_prepend(area_key, ancestor_keys), lambda key: key != '00' or is_in_nation) as enclosing_keys
    from areas
),

members as (
    select
        regions.region_key as area_key,
        list_filter(parts.enclosing_keys, lambda key: len(key) = 2) as enclosing_keys,
        sum(sizes.people) as weight
    from {{ ref('int_regions') }} as regions
    inner join enclosing as wholes on regions.region_key = wholes.area_key
    inner join enclosing as parts on regions.area_key = parts.area_key
    inner join sizes on regions.area_key = sizes.area_key
    anti join with_ratios on regions.region_key = with_ratios.area_key
    where wholes.parent_area_key = '00' and len(regions.region_key) > 2
    group by all
),

places as (
    select * from members
    union all
    select
        area_key,
        enclosing_keys,
        1 as weight
    from enclosing
    anti join members using (area_key)
),

candidates as (
    select
        keys.*,
        places.enclosing_keys,
        places.weight,
        unnest(places.enclosing_keys) as enclosing_key,
        generate_subscripts(places.enclosing_keys, 1) as distance,
        {{ series_id(area_key='enclosing_key') }} as own_id,
        {{ series_id(area_key='enclosing_key', population_group="'all'") }} as all_id
    from {{ ref('int_series_keys') }} as keys
    inner join places using (area_key)
    semi join vintages using (series_id)
),

nearest as (
    select
        candidates.series_id,
        candidates.weight / sum(candidates.weight) over (partition by candidates.series_id) as weight,
        arg_min(own.ratio_series_id, candidates.distance) as nearest_own_id,
        arg_min(everyone.ratio_series_id, candidates.distance) as nearest_all_id,
        arg_min_null(everyone.ratio_series_id, if(own.ratio_series_id is null, null, candidates.distance))
            as far_all_id,
        count(own.ratio_series_id) = 0
        or (min(candidates.area_key) != '00' and bool_and(candidates.enclosing_key = '00')) as is_rough
    from candidates
    left join with_ratios as own on candidates.own_id = own.ratio_series_id
    left join with_ratios as everyone on candidates.all_id = everyone.ratio_series_id
    where coalesce(own.ratio_series_id, everyone.ratio_series_id) is not null
    group by candidates.series_id, candidates.enclosing_keys, candidates.weight
),

terms as (
    select
        series_id,
        is_rough,
        unnest([coalesce(nearest_own_id, nearest_all_id), nearest_all_id, far_all_id]) as ratio_series_id,
        weight * unnest(if(far_all_id != nearest_all_id, [1, 1, -1], [1, 0, 0])) as power
    from nearest
)

select
    terms.series_id,
    terms.ratio_series_id,
    vintages.vintage,
    vintages.is_stated,
    hash({{ to_hash('terms.ratio_series_id') }}, vintages.vintage, vintages.is_stated) as source_id,
    bool_or(terms.is_rough) as is_rough,
    sum(terms.power * vintages.share) as power
from terms
inner join vintages on terms.series_id = vintages.series_id
where terms.power != 0
group by all
