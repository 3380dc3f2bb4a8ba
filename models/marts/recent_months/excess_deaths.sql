-- Observed and expected deaths of the timelines that have a table which passed the gate. A count under
-- min_count is hidden. A protected row has a protected count, which for a whole year is that of the yearly rates.
-- Its expected deaths rest on true counts, so they are rounded to 5, and the row is left out if they are few.
with timelines as (
    select * from {{ ref('int_timelines') }}
    where timeline_id in (
            select years.timeline_id from {{ ref('int_timeline_years') }} as years
            semi join {{ ref('int_disclosure_gate') }} using (table_id)
        )
),

month_keys as (
    select
        timeline_id,
        year,
        month,
        unnest(list_distinct([{{ broad_band('age') }}, -1])) as band,
        cell_key
    from {{ ref('int_monthly_releases') }}
    where cell_key is not null
    qualify as_of = max(as_of) over (partition by timeline_id, year, month)
),

year_keys as (
    select
        series_id,
        unnest(list_distinct([{{ broad_band('age') }}, -1])) as band,
        cell_key
    from {{ ref('int_protected_cells') }}
    where measure = 'deaths'
),

keyed as (
    select
        excess.*,
        greatest(excess.year, right(excess.baseline, 4)::integer) >= timelines.first_protected_year as is_rounded,
        coalesce(
            if(excess.month is null and excess.through_month = 12, (
                select sum(year_keys.cell_key) from year_keys
                where year_keys.series_id = excess.year || '_' || excess.timeline_id and year_keys.band = excess.band
            ), null),
            (
                select sum(month_keys.cell_key) from month_keys
                where
                    month_keys.timeline_id = excess.timeline_id and month_keys.year = excess.year
                    and month_keys.band = excess.band
                    and month_keys.month between coalesce(excess.month, 1) and excess.through_month
            )
        ) as cell_key
    from {{ ref('int_excess_deaths') }} as excess
    inner join timelines on excess.timeline_id = timelines.timeline_id
),

excess as (
    select
        keyed.* replace (
            case
                when cell_key is not null
                    then 5 * round(
                            {{ protected('registered', 'cell_key', 'null') }} * round(completed / registered, 2) / 5
                        )
                when round(least(registered, observed), 5) >= {{ setting('min_count') }} then round(observed, 6)
            end as observed,
            if(is_rounded, round(expected / 5) * 5, expected) as expected,
            if(
                is_rounded,
                sqrt(pow(relative_error, 2) + ({{ noise_variance() }} + 25 / 12) / pow(expected, 2)),
                relative_error
            ) as relative_error
        )
    from keyed
    cross join {{ protection_rules() }}
    where not is_rounded or round(keyed.expected / 5) * 5 >= rules.least_count
)

select
    {{ timeline_keys('timelines') }},
    excess.as_of < {{ final_date() }} as is_provisional,
    excess.year,
    excess.month,
    excess.through_month,
    case
        when excess.band = -1 then 'all'
        when excess.age_end = 200 then excess.age || '+'
        else excess.age || '-' || excess.age_end - 1
    end as age_band,
    excess.observed,
    excess.expected,
    -- The interval is normal on the two-thirds power, which suits small counts too (Farrington 1996).
    {% for end, sign in [('lower', '-'), ('upper', '+')] %}
        excess.expected * pow(greatest(
            1 {{ sign }} 2 / 3 * {{ z_95() }} * {{ rounded_error('excess.is_rounded', 'excess.relative_error') }}, 0
        ), 1.5) as expected_{{ end }},
    {% endfor %}
    excess.observed - excess.expected as excess,
    100 * (excess.observed - excess.expected) / nullif(excess.expected, 0) as percent,
    round(excess.completeness, if(excess.is_rounded, 2, 4)) as completeness,
    excess.baseline,
    excess.caution
from excess
inner join timelines on excess.timeline_id = timelines.timeline_id
