-- The deaths of each unfinished year: those so far, and the remaining months at their usual share.
-- Each age starts from its rate since January of the year before. Its band's latest months then set
-- the level, drawn towards the change in the area's peers. A month counts half as much four months
-- later, and less if it is in winter or incomplete.
with usable as (
    select * from {{ ref('int_usable_months') }}
    where is_by_age
),

monthly as (
    select * from {{ ref('int_monthly_deaths') }}
),

grid as (
    select * from {{ ref('int_projected_populations') }}
    where age >= 0
),

seasons as (
    select * from {{ ref('int_seasons') }}
),

years as (
    select * from {{ ref('int_timeline_years') }}
),

timelines as (
    select * from {{ ref('int_timelines') }}
),

spans as (
    select
        timeline_id,
        year,
        max(month) as through_month,
        arg_max(as_of, month) as as_of
    from usable
    where is_from_january
    group by all
),

-- A year with a table is still unfinished if that rests on months which are left out here.
unfinished as (
    select spans.* from spans
    left join years using (timeline_id, year)
    where
        (
            years.ages is null
            or (spans.through_month < 12 and years.as_of <= spans.as_of and years.as_of < {{ final_date() }})
        )
        and not exists (
            select 1 from usable
            where usable.timeline_id = spans.timeline_id and usable.year = spans.year - 1 and usable.is_year_short
        )
),

-- Where the year before lacks months, its count is spread over them.
cells as (
    select
        unfinished.*,
        timelines.peers_id,
        grid.age,
        seasons.band,
        grid.year = unfinished.year as is_this_year,
        (unfinished.year - grid.year) * 12 + unfinished.through_month - seasons.month as months_back,
        grid.chained_population * seasons.share as exposure,
        grid.table_factor,
        if(months_back >= 0, coalesce(monthly.deaths, grid.deaths * seasons.share), null) as deaths,
        months_back >= 0 and monthly.deaths is null as is_spread,
        coalesce(monthly.variance, 0) as variance,
        coalesce(monthly.completeness, 1) as completeness,
        pow(0.5, months_back / 4) * if({{ is_winter('seasons.month') }}, 0.25, 1)
        / (1 + pow((1 - coalesce(monthly.completeness, 1)) / 0.03, 2)) as weight
    from unfinished
    inner join timelines on unfinished.timeline_id = timelines.timeline_id
    inner join grid on unfinished.timeline_id = grid.timeline_id and unfinished.year - grid.year in (0, 1)
    inner join seasons
        on
            grid.timeline_id = seasons.timeline_id and grid.year = seasons.year
            and {{ broad_band('grid.age') }} = seasons.band
    left join spans on grid.timeline_id = spans.timeline_id and grid.year = spans.year
    left join monthly
        on
            grid.timeline_id = monthly.timeline_id and grid.year = monthly.year and grid.age = monthly.age
            and seasons.month = monthly.month and spans.through_month >= monthly.month
            and (unfinished.year = grid.year or spans.through_month = 12)
),

expected as (
    select
        *,
        exposure * coalesce(sum(deaths) over by_age / nullif(sum(if(deaths is null, 0, exposure)) over by_age, 0), 0)
            as expected
    from cells
    window by_age as (partition by timeline_id, year, age), whole as (partition by timeline_id, year)
    qualify
        bool_and(exposure is not null and (deaths is not null or months_back < 0)) over whole
        and not bool_and(is_this_year) over whole
),

recent as (
    select
        timeline_id,
        year,
        peers_id,
        band,
        sum(weight * deaths) as recent_deaths,
        sum(weight * expected) as recent_expected
    from expected
    where months_back >= 0
    group by all
),

-- With few peers, a band's change is in turn drawn towards that of all ages.
levels as (
    select
        timeline_id,
        year,
        band,
        (sum(recent_deaths) over peers + 500) / (sum(recent_expected) over peers + 500) as overall,
        (sum(recent_deaths) over peer_band + 1000 * overall) / (sum(recent_expected) over peer_band + 1000) as of_peers,
        (recent_deaths + 3000 * of_peers) / (recent_expected + 3000) as level
    from recent
    window peers as (partition by peers_id, year), peer_band as (partition by peers_id, year, band)
),

-- How far the months have lately strayed from their usual course, beyond chance.
swings as (
    select
        timeline_id,
        year,
        sqrt(greatest(avg((pow(deaths - expected, 2) - expected) / nullif(pow(expected, 2), 0)), 0)) as swing
    from (
        select
            timeline_id,
            year,
            sum(deaths) as deaths,
            sum(expected) as expected
        from expected
        where months_back between 0 and 11
        group by timeline_id, year, months_back
    ) as months
    group by all
)

select
    timeline_id,
    year,
    expected.age,
    expected.through_month,
    expected.as_of,
    swings.swing,
    bool_or(expected.is_spread) as is_year_before_spread,
    sum(expected.deaths * expected.table_factor) filter (where not expected.is_this_year) as deaths_before,
    sum(expected.deaths * expected.table_factor) filter (where expected.is_this_year) as deaths_so_far,
    sum(expected.deaths * expected.table_factor * (1 - expected.completeness)) filter (where expected.is_this_year)
        as late_deaths,
    sum(if(expected.months_back < 0, expected.expected * levels.level * expected.table_factor, 0)) as deaths_to_come,
    sum(expected.variance) filter (where expected.is_this_year) as variance
from expected
inner join levels using (timeline_id, year, band)
inner join swings using (timeline_id, year)
group by all
