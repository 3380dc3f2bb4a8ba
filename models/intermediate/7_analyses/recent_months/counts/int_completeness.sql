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

wanted as (
    select distinct
        timeline_id,
        year,
        month,
        as_of,
        {{ delay_band('age') }} as band,
        as_of - {{ month_end('filled') }} as days
    from {{ ref('int_monthly_age_groups') }} as filled
    where days <= 365
),

shipped as (
    select
        wanted.*,
        round(wanted.days / 30.4) as months_on,
        case
            when points.days is null then 1
            when points.next_days is null then points.shortfall
            else points.shortfall * pow(
                    points.next_shortfall / points.shortfall,
                    (wanted.days - points.days) / (points.next_days - points.days)
                )
        end as shortfall
    from wanted
    asof left join points on wanted.band = points.band and wanted.days >= points.days
),

-- With a multiple r of the curve, early / later = (1 - r s) / (1 - r s'), so r = gained / due.
pairs as (
    select
        late.timeline_id,
        timelines.area_key,
        timelines.slowness,
        late.band,
        early.months_on,
        late.later_deaths - late.early_deaths as gained,
        late.later_deaths * early.shortfall - late.early_deaths * coalesce(later.shortfall, 0) as due
    from {{ ref('int_late_deaths') }} as late
    inner join timelines on late.timeline_id = timelines.timeline_id
    {% for name, as_of in [('early', 'as_of'), ('later', 'later_as_of')] %}
        left join shipped as {{ name }}
            on
                late.timeline_id = {{ name }}.timeline_id and late.year = {{ name }}.year
                and late.month = {{ name }}.month and late.band = {{ name }}.band
                and late.{{ as_of }} = {{ name }}.as_of
    {% endfor %}
    where not late.is_partial and due > 0
    -- A month that had under half of its deaths was an outage, and no delay.
    qualify not bool_or(late.band = -1 and late.early_deaths < late.later_deaths / 2) over (
            partition by late.timeline_id, late.year, late.month, late.as_of
        )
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
    shipped.timeline_id,
    shipped.year,
    shipped.month,
    shipped.as_of,
    shipped.band,
    shipped.shortfall as shipped_shortfall,
    coalesce(areas.slowness, timelines.slowness) as slowness,
    areas.slowness is not null or factors.factor is not null as is_measured,
    greatest(1 - shipped.shortfall * coalesce(areas.slowness, timelines.slowness) * coalesce(factors.factor, 1), 0.01)
        as completeness
from shipped
inner join timelines on shipped.timeline_id = timelines.timeline_id
left join areas on timelines.area_key = areas.area_key
asof left join factors on shipped.band = factors.band and shipped.months_on >= factors.months_on
