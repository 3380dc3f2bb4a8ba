-- Each rolling life expectancy and nowcast, the latter with its change, and why it needs care: what is
-- doubted in its yearly table, a stop in reporting, or a population or result too far from that table's.
with tables as (
    select * from {{ ref('int_recent_tables') }}
),

years as (
    select * from {{ ref('int_timeline_years') }}
),

candidates as (
    select * from tables
    where kind != 'rolling'
    union all by name
    select * from years
    where ex is not null
),

-- A year's figure is that of its table, or else its own nowcast's.
figures as (
    select * from candidates
    qualify row_number() over (partition by timeline_id, year order by kind asc nulls first) = 1
),

stops as (
    select distinct
        timeline_id,
        year * 12 + stop_month - 1 as last_month
    from {{ ref('int_usable_months') }}
    where is_by_age and stop_month is not null
),

high as (
    select
        timeline_id,
        list(year * 12 + month) as months
    from {{ ref('int_usable_months') }}
    where is_high and skip_code is null
    group by timeline_id
),

-- Only months can be corrected for delay.
early as (
    select distinct
        nowcasts.timeline_id,
        nowcasts.year,
        years.as_of
    from {{ ref('int_nowcast_deaths') }} as nowcasts
    inner join years on nowcasts.timeline_id = years.timeline_id and nowcasts.year = years.year + 1
    where (nowcasts.is_year_before_spread or years.ex is not null) and years.as_of < make_date(nowcasts.year, 5, 1)
)

select
    tables.kind,
    tables.timeline_id,
    tables.year,
    tables.month,
    latest.table_id,
    tables.as_of,
    tables.ex,
    tables.se_ex,
    1 - tables.late_share as completeness,
    tables.projected > 0 as is_population_projected,
    tables.ex - year_before.ex as change,
    sqrt({{ total_variance('tables') }} + {{ total_variance('year_before') }}) as se_change,
    nullif(concat_ws(
        ' ',
        if(stops.last_month is null, null, {{ stop_caution() }}),
        if(list_has_any(high.months, generate_series(
            tables.year * 12 + if(tables.kind = 'nowcast', 1, tables.month - 11), tables.year * 12 + tables.month
        )), {{ high_caution() }}, null),
        if(tables.year = table_year, latest.of_table, nullif(concat_ws(' ', latest.of_counts, latest.of_input), '')),
        latest.of_population,
        'The deaths of the year before are as of ' || early.as_of
        || ', when late ones were still to come, so the change is likely too low.',
        case
            when tables.year > latest.table_year and abs(tables.ex - latest.table_ex) > 4 + 3 * tables.se_ex
                then format('It is over 4 years from the table of {}: check the counts by month.', latest.table_year)
        end
    ), '') as caution
from tables
inner join {{ ref('int_recent_years') }} as latest using (timeline_id, year)
left join early on tables.timeline_id = early.timeline_id and tables.year = early.year and tables.kind = 'nowcast'
left join high on tables.timeline_id = high.timeline_id
left join stops on tables.timeline_id = stops.timeline_id and tables.year * 12 + tables.month = stops.last_month
left join figures as year_before
    on tables.timeline_id = year_before.timeline_id and tables.year = year_before.year + 1
        and tables.kind = 'nowcast' and latest.is_comparable
where tables.kind in ('rolling', 'nowcast') and 2 * {{ z_95() }} * tables.se_ex <= {{ setting('max_interval_width') }}
