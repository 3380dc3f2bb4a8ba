-- Whether each month can be used, at all ages and by age. One that is under nine tenths complete, or
-- would be in an average state, is left out. So is the rest of a year once reporting has plainly
-- stopped: a fifth fewer deaths than in the quieter of the twelve months before, beyond chance.
with monthly as (
    select * from {{ ref('int_monthly_deaths') }}
),

timelines as (
    select * from {{ ref('int_timelines') }}
),

years as (
    select * from {{ ref('int_timeline_years') }}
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
    select * from {{ ref('int_projected_populations') }}
    where age = -1
),

months as (
    select
        timeline_id,
        year,
        month,
        age >= 0 as is_by_age,
        min(as_of) as as_of,
        sum(deaths) as month_deaths,
        coalesce(sum(deaths * completeness) / nullif(month_deaths, 0), min(completeness)) as month_completeness
    from monthly
    inner join timelines using (timeline_id)
    group by all
    having not is_by_age or count(*) = max(len(timelines.ages))
),

levels as (
    select
        months.*,
        months.month_completeness < 0.9 or coalesce(all_ages.shipped_shortfall, 0) > 0.1 as is_incomplete,
        seasons.share * coalesce(
            quantile_cont(months.month_deaths / seasons.share, 0.25) over (
                partition by timeline_id, months.is_by_age order by year * 12 + month
                range between 12 preceding and 1 preceding
            ),
            0.9 * usual.usual_deaths
        ) as quiet_deaths,
        not is_incomplete
        and (months.as_of < {{ final_date() }} or year = max(year) over (partition by timeline_id))
        and months.month_deaths < least(0.8 * quiet_deaths, quiet_deaths - 3.5 * sqrt(quiet_deaths)) as is_low
    from months
    inner join seasons using (timeline_id, year, month)
    inner join usual using (timeline_id, year)
    left join all_ages using (timeline_id, year, month, as_of)
)

select
    timeline_id,
    year,
    levels.month,
    levels.is_by_age,
    levels.as_of,
    levels.month_completeness as completeness,
    min(if(levels.is_low, levels.month, null)) over (partition by timeline_id, year, levels.is_by_age) as stop_month,
    case
        when years.is_withheld then 'withheld'
        when levels.month >= stop_month then 'stopped'
        when levels.is_incomplete then 'incomplete'
    end as skip_code
from levels
left join years using (timeline_id, year)
