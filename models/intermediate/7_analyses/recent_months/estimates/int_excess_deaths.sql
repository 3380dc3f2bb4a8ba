-- Observed against expected deaths in each usable month, and in each year's months from January on.
-- Beyond Poisson's, the variance has the baseline's own spread between years and between months, each
-- steadied by three years of a usual spread. The first grows with distance from the baseline.
with expected as (
    select * from {{ ref('int_expected_deaths') }}
),

usable as (
    select * from {{ ref('int_usable_months') }}
    where skip_code is null
),

observed as (
    select
        monthly.timeline_id,
        monthly.year,
        monthly.month,
        {{ broad_band('monthly.age') }} as band,
        usable.stop_month,
        usable.is_high,
        usable.is_from_january,
        min(monthly.as_of) as as_of,
        sum(monthly.registered) as registered,
        sum(monthly.deaths) as observed,
        sum(monthly.registered / monthly.completeness) as completed,
        sum(monthly.deaths * (1 - monthly.completeness)) as late_deaths
    from {{ ref('int_monthly_deaths') }} as monthly
    inner join usable
        on
            monthly.timeline_id = usable.timeline_id and monthly.year = usable.year and monthly.month = usable.month
            and (monthly.age >= 0) = usable.is_by_age
    group by all
),

months as (
    select
        *,
        {{ is_winter('month') }} as is_winter,
        sum(expected) over (partition by timeline_id, year, band) as year_expected,
        concat_ws(
            ' ',
            coalesce(of_counts, min(of_counts) filter (where is_baseline) over (partition by timeline_id)),
            of_input,
            of_population
        ) as doubt
    from expected
    left join {{ ref('int_recent_years') }} using (timeline_id, year)
    left join observed using (timeline_id, year, band, month)
    qualify year_expected > 0
),

between_years as (
    select
        timeline_id,
        band,
        -- Under 65, overdoses and injuries bend a trend sooner.
        (
            greatest(sum(pow(year_deaths / year_expected - 1, 2) - (1 - leverage) / year_expected), 0)
            + 3 * pow(if(band between 0 and 64, 0.03, 0.014), 2)
        ) / (count(*) - 2 + 3) as year_variance
    from months
    where is_baseline and month = 1
    group by timeline_id, band
),

between_months as (
    select
        timeline_id,
        band,
        is_winter,
        sum(pow(observed / expected * year_expected / nullif(year_deaths, 0) - 1, 2) - 1 / expected)
        filter (where is_baseline) as squares,
        (greatest(squares, 0) + 12 * pow(if(is_winter and band not between 0 and 44, 0.045, 0.02), 2))
        / (count(observed) filter (where is_baseline) + 12) as month_variance
    from months
    group by timeline_id, band, is_winter
),

counted as (
    select * from months
    inner join between_months using (timeline_id, band, is_winter)
    where observed is not null
),

spans as (
    select
        *,
        month as span
    from counted
    union all
    select
        *,
        null as span
    from counted
    where is_from_january
),

sums as (
    select
        timeline_id,
        year,
        span as month,
        band,
        age,
        age_end,
        baseline,
        leverage,
        links,
        year_expected,
        doubt,
        max(stop_month) as stop_month,
        bool_or(is_high) as is_high,
        max(spans.month) as through_month,
        min(as_of) as as_of,
        sum(registered) as registered,
        sum(observed) as observed,
        sum(completed) as completed,
        sum(late_deaths) as late_deaths,
        sum(expected) as expected,
        -- Neighbouring months stray together, and a whole year's cancel.
        avg(month_variance) / sqrt(count(*)) * (12 - count(*)) / 11 as month_variance
    from spans
    group by all
)

select
    sums.* exclude (leverage, links, year_expected, month_variance, late_deaths, stop_month, is_high, doubt),
    coalesce(1 - sums.late_deaths / nullif(sums.observed, 0), 1) as completeness,
    nullif(concat_ws(
        ' ',
        if(sums.stop_month = sums.through_month + 1, {{ stop_caution() }}, null),
        if(sums.is_high, {{ high_caution() }}, null),
        nullif(sums.doubt, '')
    ), '') as caution,
    sqrt(
        1 / sums.expected + sums.leverage / sums.year_expected
        + between_years.year_variance * (1 + sums.leverage)
        + sums.month_variance
        + pow(sums.late_deaths / sums.expected, 2)
        + sums.links * pow({{ projection_error() }}, 2)
    ) as relative_error
from sums
inner join between_years using (timeline_id, band)
