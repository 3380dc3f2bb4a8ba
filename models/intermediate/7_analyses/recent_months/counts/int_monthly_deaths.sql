-- Each month's deaths from its best release, over their completeness. The twelve months of a year are
-- then scaled to the year's count, unless that is of an earlier release or over 1% from their sum.
with best as (
    select * from {{ ref('int_monthly_age_groups') }}
    where not is_partial
    qualify as_of = max(as_of) over (partition by timeline_id, year, month, age)
),

completeness as (
    select * from {{ ref('int_completeness') }}
),

yearly as (
    select
        counts.*,
        years.as_of,
        -- A large protected year is a sum of some twenty noisy counts.
        if({{ is_protected('years.series_id') }}, 5 * sqrt(20 * {{ noise_variance() }}), 0) as noise
    from {{ ref('int_projected_populations') }} as counts
    inner join {{ ref('int_timeline_years') }} as years using (timeline_id, year)
    where counts.deaths is not null
),

corrected as (
    select
        best.* exclude (is_partial, is_exact, deaths),
        best.deaths as registered,
        coalesce(completeness.completeness, 1) as completeness,
        best.deaths / coalesce(completeness.completeness, 1) as deaths,
        yearly.deaths as yearly_deaths,
        yearly.as_of as yearly_as_of,
        yearly.noise,
        -- A later release of the year holds the deaths that this one still lacks.
        if(best.as_of < yearly.as_of, best.deaths / coalesce(completeness.completeness, 1), best.deaths) as counted
    from best
    left join completeness
        on
            (best.timeline_id, best.year, best.month, best.as_of)
            = (completeness.timeline_id, completeness.year, completeness.month, completeness.as_of)
            and {{ delay_band('best.age') }} = completeness.band
    left join yearly on best.timeline_id = yearly.timeline_id and best.year = yearly.year and best.age = yearly.age
),

judged as (
    select
        *,
        count(case when as_of <= yearly_as_of then 1 end) over whole_year = 12
        and abs(sum(counted - yearly_deaths / 12) over all_ages)
        <= 3 + noise + sum(yearly_deaths / 1200) over all_ages as is_held,
        sum(counted) over whole_year as counted_in_year
    from corrected
    window whole_year as (partition by timeline_id, year, age), all_ages as (partition by timeline_id, year, age = -1)
),

held as (
    select
        timeline_id,
        year,
        month,
        age,
        as_of,
        yearly_as_of,
        is_held,
        registered,
        completeness,
        case
            when not is_held then deaths
            when counted_in_year > 0 then deaths * (yearly_deaths / counted_in_year)
            else yearly_deaths * {{ month_length('judged') }}
        end as deaths,
        -- Where months are held, their errors cancel over a year.
        if(is_held, 0, variance) as variance
    from judged
)

select * from held
union all by name
-- Age groups of different dates have no total in any one release.
select
    timeline_id,
    held.year,
    held.month,
    -1 as age,
    min(held.as_of) as as_of,
    false as is_held,
    sum(held.registered) as registered,
    coalesce(sum(held.deaths * held.completeness) / nullif(sum(held.deaths), 0), 1) as completeness,
    sum(held.deaths) as deaths,
    sum(held.variance) as variance
from held
inner join {{ ref('int_timelines') }} as timelines using (timeline_id)
group by timeline_id, held.year, held.month
having min(held.age) = 0 and count(*) = max(len(timelines.ages))
