-- Each month's deaths, at all ages and summed by age, beside those of a quiet month: the usual share
-- of the lowest of the three years before. A year with twelve months counts by its median month, which
-- neither a wave nor a stop in reporting moves. An age is lacking if it has under 30% of its usual deaths.
with timelines as (
    select * from {{ ref('int_timelines') }}
),

all_ages as (
    select * from {{ ref('int_completeness') }}
    where band = -1
),

seasons as (
    select * from {{ ref('int_seasons') }}
    where band = -1
),

usual as (
    select
        timeline_id,
        year,
        age,
        usual_deaths / 12 as usual
    from {{ ref('int_projected_populations') }}
),

months as (
    select
        timeline_id,
        year,
        month,
        age >= 0 as is_by_age,
        min(as_of) as as_of,
        bool_or(age >= 0 and usual - deaths > greatest(0.7 * usual, 5 * sqrt(usual))) as lacks_an_age,
        sum(deaths) as month_deaths,
        coalesce(sum(deaths * completeness) / nullif(month_deaths, 0), min(completeness)) as month_completeness
    from {{ ref('int_monthly_deaths') }}
    inner join timelines using (timeline_id)
    inner join usual using (timeline_id, year, age)
    group by all
    having not is_by_age or count(*) = max(len(timelines.ages))
),

medians as (
    select
        timeline_id,
        year,
        median(months.month_deaths / seasons.share) as deaths,
        count(*) = 12 as is_whole
    from months
    inner join seasons using (timeline_id, year, month)
    where not months.is_by_age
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
    from {{ ref('int_projected_populations') }} as yearly
    left join medians using (timeline_id, year)
    where yearly.age = -1
)

select
    timeline_id,
    year,
    month,
    months.is_by_age,
    as_of,
    months.lacks_an_age,
    months.month_deaths as deaths,
    months.month_completeness as completeness,
    months.month_completeness < 0.9 or coalesce(all_ages.shipped_shortfall, 0) > 0.1 as is_incomplete,
    levels.quiet_year * seasons.share as quiet_deaths
from months
inner join seasons using (timeline_id, year, month)
inner join levels using (timeline_id, year)
left join all_ages using (timeline_id, year, month, as_of)
