-- Whether each month can be used. One that is under nine tenths complete, or would be in an average
-- state, is left out. So is the rest of a year once reporting has plainly stopped, in the area or in
-- parts that make up over 1% of its deaths. That year's count is then short too, unless it is later.
with timelines as (
    select * from {{ ref('int_timelines') }}
),

grid as (
    select
        *,
        usual_deaths / 12 as usual
    from {{ ref('int_projected_populations') }}
),

seasons as (
    select * from {{ ref('int_seasons') }}
    where band = -1
),

-- Each month at all ages, and summed by age. An age is lacking if it has under 30% of its usual deaths.
totals as (
    select
        timeline_id,
        year,
        monthly.month,
        age >= 0 as is_by_age,
        min(monthly.as_of) as as_of,
        bool_or(age >= 0 and grid.usual - monthly.deaths > greatest(0.7 * grid.usual, 5 * sqrt(grid.usual)))
            as lacks_an_age,
        sum(monthly.deaths) as deaths,
        coalesce(sum(monthly.deaths * monthly.completeness) / nullif(sum(monthly.deaths), 0), min(monthly.completeness))
            as completeness
    from {{ ref('int_monthly_deaths') }} as monthly
    inner join timelines using (timeline_id)
    inner join grid using (timeline_id, year, age)
    group by all
    having not is_by_age or count(*) = max(len(timelines.ages))
),

-- A year with twelve months counts by its median month, which neither a wave nor a stop in reporting moves.
medians as (
    select
        timeline_id,
        year,
        median(totals.deaths / seasons.share) as deaths,
        count(*) = 12 as is_whole
    from totals
    inner join seasons using (timeline_id, year, month)
    where not totals.is_by_age
    group by all
),

levels as (
    select
        timeline_id,
        year,
        coalesce(
            min(if(medians.is_whole, medians.deaths, yearly.deaths)) over (
                partition by timeline_id order by year range between 3 preceding and 1 preceding
            ),
            medians.deaths
        ) as quiet_year
    from grid as yearly
    left join medians using (timeline_id, year)
    where yearly.age = -1
),

-- A quiet month has its usual share of the lowest of the three years before.
months as (
    select
        totals.*,
        totals.completeness < 0.9 or coalesce(delays.shipped_shortfall, 0) > 0.1 as is_incomplete,
        levels.quiet_year * seasons.share as quiet_deaths
    from totals
    inner join seasons using (timeline_id, year, month)
    inner join levels using (timeline_id, year)
    left join {{ ref('int_completeness') }} as delays using (timeline_id, year, month, as_of, band)
),

holders as (
    select
        timeline_id,
        unnest(holder_keys) as area_key
    from timelines
),

nesting as (
    select
        parts.timeline_id as part_id,
        wholes.timeline_id as whole_id,
        (parts.area_type, parts.sex = 'total', parts.population_group = 'all')::text as partition_id
    from timelines as parts
    inner join holders on parts.timeline_id = holders.timeline_id
    inner join timelines as wholes on holders.area_key = wholes.area_key
    where
        wholes.sex in (parts.sex, 'total')
        and wholes.population_group in (parts.population_group, 'all')
        and parts.timeline_id != wholes.timeline_id
),

-- A part whose months end before its whole's, in one dated release, has reported none since.
ends as (
    select * from months
    qualify row_number() over (partition by timeline_id, is_by_age order by year desc, month desc) = 1
),

silent as (
    select distinct
        ends.timeline_id,
        wholes.year,
        wholes.month,
        ends.is_by_age,
        ends.as_of,
        0 as deaths,
        ends.quiet_deaths
    from ends
    inner join nesting on ends.timeline_id = nesting.part_id
    inner join months as wholes
        on nesting.whole_id = wholes.timeline_id and ends.is_by_age = wholes.is_by_age and ends.as_of = wholes.as_of
    where
        ends.as_of < {{ final_date() }} - 1
        and not wholes.is_incomplete
        and wholes.year * 12 + wholes.month > ends.year * 12 + ends.month
),

-- The final months of a past year must be further off, or chance would catch some.
judged as (
    select
        *,
        as_of < {{ final_date() }} or year = max(year) over (partition by timeline_id) as is_recent
    from months
    union all by name
    select
        *,
        true as is_recent
    from silent
),

low as (
    select * from judged
    where is_incomplete is not true
    window rest as (partition by timeline_id, is_by_age, year order by month desc)
    qualify
        (lacks_an_age and is_recent)
        or quiet_deaths - deaths > greatest(
            if(is_recent, 0.2, 0.4) * quiet_deaths,
            -- Among many small places, one low month is chance unless the rest of its year is low too.
            if(is_recent and sum(quiet_deaths - deaths) over rest > 3.5 * sqrt(sum(quiet_deaths) over rest), 3.5, 5)
            * sqrt(quiet_deaths)
        )
),

low_wholes as (
    select
        wholes.timeline_id,
        wholes.year,
        wholes.month,
        wholes.is_by_age
    from low
    inner join nesting on low.timeline_id = nesting.part_id
    inner join months as wholes
        on
            nesting.whole_id = wholes.timeline_id and low.year = wholes.year and low.month = wholes.month
            and low.as_of = wholes.as_of
    group by wholes.timeline_id, wholes.year, wholes.month, wholes.is_by_age, low.is_by_age, nesting.partition_id
    having sum(low.quiet_deaths - low.deaths) > 0.01 * max(wholes.quiet_deaths)
),

stops as (
    select
        timeline_id,
        year,
        is_by_age,
        min(month) as stop_month
    from (
        select * from low
        union all by name
        select * from low_wholes
    ) as both_kinds
    group by all
)

select
    timeline_id,
    year,
    months.month,
    is_by_age,
    months.as_of,
    months.deaths,
    months.completeness,
    stops.stop_month,
    months.year >= max(months.year) over (partition by timeline_id) - 1
    and {{ beyond_chance('months.deaths', '(1.7 * months.quiet_deaths)') }} = 1 as is_high,
    stops.stop_month is not null and coalesce(years.as_of <= months.as_of, true) as is_year_short,
    case
        when years.is_withheld then 'withheld'
        when months.month >= stops.stop_month then 'stopped'
        when months.is_incomplete then 'incomplete'
    end as skip_code,
    count_if(skip_code is null) over (partition by timeline_id, year, is_by_age order by months.month) = months.month
        as is_from_january
from months
left join stops using (timeline_id, year, is_by_age)
left join {{ ref('int_timeline_years') }} as years using (timeline_id, year)
