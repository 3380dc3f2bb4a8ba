-- Age groups alone can move an abridged table's life expectancy. Where those of a trend change,
-- its tables are made again on the groups that all its periods share. A trend is left as it is if
-- those groups are too wide for a table, or if one of its tables borrows a rate.
with abridged as (
    select * from {{ ref('int_abridged_tables') }}
),

infant_mortality as (
    select * from {{ ref('int_infant_mortality') }}
    where has_births
),

tables as (
    select
        trend_tables.table_id,
        trend_tables.series_id,
        trend_tables.trend_id,
        count(*) over trend as periods
    from {{ ref('int_trend_tables') }} as trend_tables
    inner join abridged on trend_tables.table_id = abridged.table_id
    window trend as (partition by trend_tables.trend_id)
    qualify
        min(trend_tables.age_groups) over trend != max(trend_tables.age_groups) over trend
        and count(abridged.parent_rate_ages) over trend = 0
),

cells as (
    select
        tables.*,
        counts.age,
        coalesce(counts.age + counts.age_width, 200) as age_end,
        counts.deaths,
        counts.deaths / counts.certainty - counts.deaths as variance,
        counts.population,
        1 as parts,
        count(*) over (partition by tables.trend_id, counts.age) = tables.periods as is_shared
    from tables
    inner join {{ ref('int_abridged_counts') }} as counts on tables.series_id = counts.series_id
),

{{ regroup(
    'grouped', 'cells', ['table_id', 'series_id', 'trend_id'], ['deaths', 'variance', 'population', 'parts'],
    is_edge='is_shared', attributes={'is_shared': 'bool_or'}
) }},

usable_counts as (
    select
        * replace (
            deaths * {{ certainty('deaths', 'variance') }} as deaths,
            population * {{ certainty('deaths', 'variance') }} as population
        )
    from grouped
),

gathered as (
    select
        table_id,
        series_id,
        trend_id,
        {{ age_groups() }} as counts,
        format('{}-year groups to {}+', max(nullif(age_end, 200) - age), max(age)) as age_groups,
        max(parts) > 1 as is_regrouped,
        min(age_end) = 1 as has_infants,
        bool_and({{ is_narrow('age', 'age_end') }}) as is_narrow
    from usable_counts
    group by table_id, series_id, trend_id
),

life_tables as (
    select
        gathered.table_id,
        gathered.trend_id,
        gathered.age_groups,
        gathered.is_regrouped,
        gathered.is_narrow,
        abridged_table(
            gathered.counts, coalesce(infants.qx, 'nan'), coalesce(infants.separation_factor, 'nan')
        ) as life_table
    from gathered
    left join infant_mortality as infants on gathered.series_id = infants.series_id and gathered.has_infants
),

usable_trends as (
    select trend_id from life_tables
    group by trend_id
    having bool_and(is_narrow and struct_extract(life_table, 'status') = 'ok')
),

table_rows as (
    select
        table_id,
        trend_id,
        age_groups,
        is_regrouped,
        {{ unnest_table('life_table') }}
    from life_tables
    semi join usable_trends using (trend_id)
)

select
    table_id,
    trend_id,
    age_groups,
    is_regrouped,
    age::integer as age,
    ex,
    se_ex
from table_rows
where age in (0, 65)
