-- Deaths by cause that explain less than their owner may expect: files that reach no table, and lists
-- that stop short of some ages or years.
with recursive cells as not materialized (
    select
        counts.*,
        series.period
    from {{ ref('int_cause_counts') }} as counts
    inner join {{ ref('int_series') }} as series on counts.series_id = series.series_id
    where counts.age >= 0 and counts.cause_list != 'all' and series.deaths is not null
),

used as (
    select distinct
        series_id,
        cause_list
    from cells
    union
    select
        memberships.member_series_id,
        used.cause_list
    from used
    inner join {{ ref('int_memberships') }} as memberships on used.series_id = memberships.series_id
),

files as (
    select * from {{ ref('stg_files') }}
),

unused_files as (
    select given.file_id from {{ ref('stg_counts') }} as given
    left join used using (series_id, cause_list)
    where cause_list != 'all'
    group by given.file_id
    having count(used.series_id) filter (where given.age >= 0 and given.month = 0 and not given.is_partial) = 0
),

-- Death records have no row where there is no death, so their gaps mean nothing.
list_ages as (
    select distinct
        cells.cause_list,
        cells.period,
        unnest(range(age, least(age_end, 101))) as age
    from cells
    inner join files on cells.file_and_line >> 32 = files.file_id
    where not files.is_records
),

short_lists as (
    select
        cause_list,
        period,
        count(*) as ages,
        min(age) as youngest,
        max(age) as oldest
    from list_ages
    group by cause_list, period
    having count(*) < 101
),

-- The user's own causes may come from several files, which need not cover the same years.
own_causes as (
    select
        cells.cause,
        list(distinct cells.period) as periods
    from cells
    where cells.cause_list = 'custom'
    group by cells.cause
),

missing_periods as (
    select
        cause,
        list_sort(list_distinct(flatten(list(periods) over ()))) as all_periods,
        list_filter(all_periods, lambda one: not list_contains(periods, one)) as missing
    from own_causes
)

select
    'causes_unused' as kind,
    path || ': its deaths by cause were not used with any life table. For that they must be by age, for whole '
    || 'years, and match deaths from all causes in period, area, sex, group, race basis and being final or '
    || 'provisional. Rates and leading causes need less.' as message
from files
semi join unused_files using (file_id)
union all
select
    'causes_missing_ages' as kind,
    format(
        'The deaths by cause in the list "{}" cover only {} of the ages 0 to 100, from {} to {}, in {}. At the other '
        || 'ages every death counts under "{}", and they have no rate for all ages. Supply all ages, with 0 where '
        || 'these causes kill nobody.',
        cause_list, ages, youngest, oldest, string_agg(period, ', ' order by period), {{ residual_cause() }}
    ) as message
from short_lists
group by cause_list, ages, youngest, oldest
union all
select
    'causes_missing_years' as kind,
    format(
        'The cause "{}" has no row in {}, where other causes do, so it counts as killing nobody then and all its '
        || 'deaths show as a change. Add its deaths, or a row with 0 if there were none.',
        cause, array_to_string(missing, ', ')
    ) as message
from missing_periods
where len(missing) > 0
