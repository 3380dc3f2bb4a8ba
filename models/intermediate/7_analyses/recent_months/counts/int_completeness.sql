-- The share of a month's deaths that a provisional release holds. What is still missing follows the
-- shipped curve for its age, times the area's slowness, times a factor for that age and month of
-- delay. Releases of two dates measure both; without them the slowness is the state's shipped one.
with timelines as (
    select
        timelines.timeline_id,
        timelines.area_key,
        coalesce(states.slowness, 1) as slowness
    from {{ ref('int_timelines') }} as timelines
    left join {{ ref('state_delays') }} as states on timelines.state_key = states.area_key
),

points as (
    select
        *,
        lead(days) over by_days as next_days,
        lead(shortfall) over by_days as next_shortfall
    from {{ ref('reporting_delays') }}
    window by_days as (partition by band order by days)
),

cells as (
    select
        *,
        {{ delay_band('age') }} as band,
        as_of - {{ month_end('filled') }} as days
    from {{ ref('int_monthly_age_groups') }} as filled
    qualify min(days) over (partition by timeline_id, year, month) <= 365
),

shipped as (
    select
        cells.*,
        round(cells.days / 30.4) as months_on,
        case
            when cells.days > 365 then 0
            when points.days is null then 1
            when points.next_days is null then points.shortfall
            else points.shortfall * pow(
                    points.next_shortfall / points.shortfall,
                    (cells.days - points.days) / (points.next_days - points.days)
                )
        end as shortfall
    from cells
    asof left join points on cells.band = points.band and cells.days >= points.days
),

-- An exact count is set against the best release that has it exactly.
compared as (
    select
        *,
        arg_max(if(is_exact and not is_partial, struct_pack(as_of, deaths, shortfall), null), as_of)
            over (partition by timeline_id, year, month, age) as best,
        if(is_exact and days >= 0 and as_of < (best).as_of, best, null) as later
    from shipped
    inner join timelines using (timeline_id)
    qualify days <= 365
),

-- With a multiple r of the curve, early / later = (1 - r s) / (1 - r s'), so r = gained / due.
pairs as (
    select
        area_key,
        slowness,
        band,
        months_on,
        sum((later).deaths) - sum(deaths) as gained,
        sum((later).deaths * shortfall - deaths * (later).shortfall) as due
    from compared
    where later is not null
    group by timeline_id, year, month, as_of, (later).as_of, area_key, slowness, band, months_on
    having not bool_or(is_partial) and due > 0
    -- It was an outage, and no delay, if a month had under half of its deaths, or under three quarters
    -- after three months. The months that follow one in its release say nothing of delay either.
    qualify
        not bool_or(band = -1 and gained > sum(deaths)) over (partition by timeline_id, year, month, as_of)
        and not bool_or(band = -1 and months_on >= 3 and gained > greatest(sum(deaths) / 3, 5 * sqrt(sum(deaths))))
            over (partition by timeline_id, as_of order by year, month)
),

-- The median, so that one outage does not stand for every month. Both factors are drawn towards
-- what is shipped, as if by a few more late deaths.
areas as (
    select
        area_key,
        greatest(median((gained + 2 * slowness) / (due + 2)), 0.05) as slowness
    from pairs
    where band = -1 and months_on <= 3
    group by area_key
),

factors as (
    select
        pairs.band,
        pairs.months_on,
        greatest(sum(pairs.gained) + 5, 0) / (sum(pairs.due * coalesce(areas.slowness, pairs.slowness)) + 5) as factor
    from pairs
    left join areas on pairs.area_key = areas.area_key
    group by all
)

select
    compared.timeline_id,
    compared.year,
    compared.month,
    compared.as_of,
    compared.band,
    compared.days,
    compared.shortfall as shipped_shortfall,
    coalesce(areas.slowness, compared.slowness) as slowness,
    areas.slowness is not null or factors.factor is not null as is_measured,
    greatest(1 - compared.shortfall * coalesce(areas.slowness, compared.slowness) * coalesce(factors.factor, 1), 0.01)
        as completeness,
    min((compared.later).as_of) as later_as_of,
    sum(compared.deaths) filter (where compared.later is not null) as early_deaths,
    sum((compared.later).deaths) as later_deaths
from compared
left join areas on compared.area_key = areas.area_key
asof left join factors on compared.band = factors.band and compared.months_on >= factors.months_on
group by all
