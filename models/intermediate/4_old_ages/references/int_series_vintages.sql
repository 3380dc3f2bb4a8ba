-- The share of each series' oldest population that is on each Census vintage. Pooled years may each
-- bring their own, and an interpolated year lies between two. An unstated vintage is the year's own, as
-- in CDC WONDER and the official tables. A year that has only population is here for its months.
with populations as (
    select
        series_id,
        arg_max_null(vintage, age) as vintage,
        arg_max(is_other_vintage, age) as is_other_vintage
    from {{ ref('int_counts') }}
    where measure = 'population'
    group by series_id
),

interpolated as (
    select * from {{ ref('int_projected_years') }}
    where age_end = 200 and later_vintage is not null
    qualify row_number() over (partition by series_id order by edition desc) = 1
),

years as (
    select
        *,
        unnest(generate_series(year_from, year_to))::integer as year
    from {{ ref('int_series_keys') }}
    inner join populations using (series_id)
    semi join {{ ref('int_series') }} using (area_key, sex, population_group)
),

placed as (
    select
        years.series_id,
        years.vintage is not null as is_stated,
        case
            when years.is_other_vintage and yearly.vintage is not null then yearly.vintage
            when years.is_other_vintage and years.vintage >= years.year_to and years.year >= 2020 then years.vintage
            else least(years.year, years.vintage)
        end as vintage,
        if(years.is_other_vintage, interpolated.later_vintage, null) as later_vintage,
        if(years.is_other_vintage, coalesce(interpolated.later_weight, 0), 0) as later_weight,
        years.year_to - years.year_from + 1 as year_count
    from years
    left join populations as yearly
        on yearly.series_id = {{ series_id(
            'years.year', 'years.year', 'years.area_key', 'years.sex', 'years.population_group'
        ) }}
    left join interpolated on yearly.series_id = interpolated.series_id
),

parts as (
    select
        series_id,
        is_stated,
        unnest([vintage, later_vintage]) as vintage,
        unnest([1 - later_weight, later_weight]) / year_count as share
    from placed
)

select
    series_id,
    is_stated,
    {{ vintage_class('vintage') }} as vintage,
    sum(share) as share
from parts
where share > 0
group by all
