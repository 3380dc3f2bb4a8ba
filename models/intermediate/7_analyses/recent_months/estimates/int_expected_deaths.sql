-- The deaths that each month would have had on the baseline's course: a log-linear trend in each age
-- group's rate, on populations of one basis, spread by the seasons. A baseline needs three years.
with baseline as (
    {{ baseline_years() }}
),

grid as (
    select * from {{ ref('int_projected_populations') }}
),

short_years as (
    select * from {{ ref('int_usable_months') }}
    where is_year_short
),

known_years as (
    select
        timeline_id,
        year,
        max(deaths) filter (where age = -1) as all_deaths,
        coalesce(all_deaths / nullif(sum(deaths) filter (where age >= 0), 0), 1) as unstated
    from grid
    semi join baseline using (year)
    anti join short_years using (timeline_id, year)
    group by timeline_id, year
    having bool_and(deaths is not null and (age = -1 or years_projected is not distinct from 0))
),

baselines as (
    select
        timeline_id,
        count(*) as year_count,
        min(year) as first_year,
        max(year) as last_year,
        avg(year) as middle_year,
        var_pop(year) * year_count as year_spread,
        avg(unstated) as unknown_age_factor,
        if(
            last_year - first_year + 1 = year_count,
            {{ period('first_year', 'last_year') }},
            string_agg(year, ', ' order by year)
        ) as baseline
    from known_years
    group by timeline_id
    having year_count >= 3
),

by_age as (
    select
        grid.*,
        {{ broad_band('grid.age') }} as band,
        grid.year - baselines.middle_year as time,
        grid.links - max(if(grid.year = baselines.last_year, grid.links, 0)) over (partition by timeline_id, grid.age)
            as links_since
    from grid
    inner join baselines using (timeline_id)
    where grid.age >= 0 and grid.year >= baselines.first_year
),

trends as (
    select
        timeline_id,
        age,
        rate_trend(list(struct_pack(time, deaths, population := greatest(chained_population, 0.5)) order by year))
            as trend
    from by_age
    semi join known_years using (timeline_id, year)
    group by timeline_id, age
),

bands as (
    select
        timeline_id,
        by_age.year,
        by_age.band,
        min(age) as age,
        max(by_age.age_end) as age_end,
        sum(by_age.chained_population * (trends.trend).rate * exp((trends.trend).slope * by_age.time)) as expected,
        sum(by_age.deaths) as year_deaths,
        greatest(max(by_age.links_since), 0) as links
    from by_age
    inner join trends using (timeline_id, age)
    group by timeline_id, by_age.year, by_age.band
    qualify max(max(coalesce(by_age.years_projected, 9))) over (partition by timeline_id, by_age.year) <= 3
),

months as (
    select
        bands.* replace (bands.expected * seasons.share as expected),
        seasons.month
    from bands
    inner join {{ ref('int_seasons') }} as seasons using (timeline_id, year, band)
),

with_all_ages as (
    select * from months
    union all by name
    select
        timeline_id,
        months.year,
        months.month,
        -1 as band,
        -1 as age,
        200 as age_end,
        sum(months.expected * baselines.unknown_age_factor) as expected,
        max(months.links) as links
    from months
    inner join baselines using (timeline_id)
    group by all
)

select
    with_all_ages.* replace (if(band = -1, known_years.all_deaths, year_deaths) as year_deaths),
    baselines.baseline,
    known_years.year is not null as is_baseline,
    1 / baselines.year_count + pow(year - baselines.middle_year, 2) / baselines.year_spread as leverage
from with_all_ages
inner join baselines using (timeline_id)
left join known_years using (timeline_id, year)
