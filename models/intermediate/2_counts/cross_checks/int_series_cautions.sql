-- Why every figure made from a series' counts needs care: its life tables, its rates and its months. `doubt` says
-- what is amiss and never holds a count; `effect` ends the sentence with what that does to life expectancy.
with by_age as (
    select * from {{ ref('int_counts') }}
    where measure in ('deaths', 'population')
),

counts as (
    select * from by_age
    union all by name
    select * from {{ ref('int_period_counts') }}
    anti join by_age using (measure, series_id)
    where measure in ('deaths', 'population') and not {{ is_for_tables() }}
),

series as (
    select
        series_id,
        keys.year_to,
        bool_or(is_stale) filter (where measure = 'population') as is_stale,
        bool_or(is_borrowed) filter (where measure = 'population') as has_several_vintages,
        bool_or(is_survey) as is_survey,
        min(data_as_of) filter (where is_provisional and measure = 'deaths') as data_as_of
    from counts
    inner join {{ ref('int_series_keys') }} as keys using (series_id)
    group by all
)

select
    series_id,
    kind,
    true as is_cross_check,
    upper(left(finding, 1)) || finding[2:] as doubt,
    '.' as effect
from {{ ref('int_findings') }}

union all
select
    series_id,
    'stale_population' as kind,
    false as is_cross_check,
    'Its population repeats an earlier year''s' as doubt,
    ', and could not be projected. That can move life expectancy by up to about 0.8 years in a state, and more in a '
    || 'smaller area.' as effect
from series
where is_stale

union all
select
    series_id,
    'other_vintage' as kind,
    false as is_cross_check,
    'Its population comes from several Census vintages' as doubt,
    ', which can move life expectancy by up to about 0.9 years in a state, and more in a smaller area.' as effect
from series
where has_several_vintages and not is_stale

union all
select
    series_id,
    'survey_population' as kind,
    false as is_cross_check,
    'Its population is from the American Community Survey, whose margins of error are wide in small areas and are '
    || 'not in its standard errors or intervals' as doubt,
    '.' as effect
from series
where is_survey

union all
select
    series_id,
    'early_export' as kind,
    false as is_cross_check,
    format('Its deaths are as of {}, when late ones were still to come', data_as_of) as doubt,
    ', so it is likely too high.' as effect
from series
where data_as_of < make_date(year_to + 1, 10, 1)

union all
select distinct
    series_id,
    'unknown_age' as kind,
    false as is_cross_check,
    'Over 5% of its deaths have no stated age' as doubt,
    ', and were shared out over the others.' as effect
from {{ ref('int_deaths_adjusted') }}
where noted_factor > 1.05

-- Rounded, so that no small count can be had from the share.
union all
select
    series_id,
    kind,
    false as is_cross_check,
    format(
        'Over {}% of the deaths that may be its own are given {}',
        case when share > 0.25 then 25 when share > 0.1 then 10 else 3 end,
        case kind
            when 'unknown_sex' then 'to neither sex'
            when 'unknown_group' then 'to no population group'
            when 'similar_name' then 'under a similar name that has no population'
            else 'to no known area'
        end
    ) as doubt,
    ', so it is likely too high.' as effect
from {{ ref('int_unassigned_deaths') }}
