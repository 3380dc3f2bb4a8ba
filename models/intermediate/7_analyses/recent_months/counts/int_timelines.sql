-- The timelines that have months and a usable year. Months are worked on age groups fine enough to
-- make up those of any of their years.
with years as (
    select * from {{ ref('int_timeline_years') }}
    where ages is not null
),

series as (
    select * from {{ ref('int_series') }}
),

protected_years as (
    select
        timeline_id,
        min(year) as year
    from (
        select timeline_id, year from {{ ref('int_monthly_releases') }}  -- noqa: LT09
        where cell_key is not null
        union
        select timeline_id, year from {{ ref('int_timeline_years') }}  -- noqa: LT09
        where {{ is_protected('series_id') }}
    ) as protected
    group by timeline_id
),

regions as (
    select
        area_key,
        list(region_key) as region_keys
    from {{ ref('int_regions') }}
    group by area_key
)

select
    years.timeline_id,
    series.area_key,
    series.area_code,
    series.area_name,
    series.area_type,
    series.sex,
    series.population_group,
    bool_or(years.is_synthetic) as is_synthetic,
    coalesce(protected_years.year, 9999) as first_protected_year,
    list_filter(list_prepend(series.area_key, series.ancestor_keys), lambda key: len(key) = 2)[1] as state_key,
    list_distinct(list_concat([series.area_key], series.ancestor_keys, regions.region_keys)) as holder_keys,
    concat_ws(
        '|', series.area_type, series.grouping, series.sex, series.population_group, protected_years.year is null
    ) as peers_id,
    list_sort(list_distinct(flatten(list(years.ages)))) as ages
from years
inner join series on years.series_id = series.series_id
left join protected_years on years.timeline_id = protected_years.timeline_id
left join regions on series.area_key = regions.area_key
group by all
