-- Each cause's share of all deaths, in the age groups that a table and its causes have in common.
-- What the named causes leave is the residual. Estimates of hidden counts shrink towards their
-- lower bounds where they would not fit.
with cause_deaths as (
    select * from {{ ref('int_cause_deaths') }}
),

tables as (
    select * from {{ ref('int_tables') }}
    where is_built and is_decomposed and (is_preferred or table_type != 'corrected')
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
),

edges as (
    select
        tables.table_id,
        tables.series_id,
        cause_deaths.cause_list,
        cause_deaths.age,
        lead(cause_deaths.age, 1, 200) over (
            partition by tables.table_id, cause_deaths.cause_list order by cause_deaths.age
        ) as age_end
    from tables
    inner join cause_deaths on tables.series_id = cause_deaths.series_id
    inner join table_rows on tables.table_id = table_rows.table_id and cause_deaths.age = table_rows.age
    where cause_deaths.cause is null
),

grouped as (
    select
        edges.*,
        cause_deaths.cause,
        sum(cause_deaths.deaths) as deaths,
        sum(cause_deaths.least_deaths) as least_deaths,
        sum(cause_deaths.all_deaths) as all_deaths
    from edges
    inner join cause_deaths
        on
            edges.series_id = cause_deaths.series_id
            and edges.cause_list = cause_deaths.cause_list
            and edges.age <= cause_deaths.age
            and edges.age_end > cause_deaths.age
    where cause_deaths.cause is distinct from {{ residual_cause() }}
    group by all
),

totals as (
    select
        table_id,
        cause_list,
        age,
        coalesce(sum(least_deaths), 0) as known,
        coalesce(sum(deaths - least_deaths), 0) as estimated,
        greatest(max(all_deaths) filter (where cause is null), known) as all_deaths
    from grouped
    group by table_id, cause_list, age
),

fitted as (
    select
        grouped.* exclude (deaths, least_deaths, all_deaths),
        totals.all_deaths,
        case
            when grouped.cause is null then greatest(totals.all_deaths - totals.known - totals.estimated, 0)
            when totals.known + totals.estimated <= totals.all_deaths then grouped.deaths
            else
                grouped.least_deaths
                + (grouped.deaths - grouped.least_deaths) * (totals.all_deaths - totals.known) / totals.estimated
        end as deaths
    from grouped
    inner join totals using (table_id, cause_list, age)
)

select
    fitted.table_id,
    fitted.cause_list,
    fitted.age,
    nullif(fitted.age_end, 200) - fitted.age as age_width,
    coalesce(fitted.cause, {{ residual_cause() }}) as cause,
    fitted.cause is null as is_residual,
    fitted.deaths,
    if(fitted.all_deaths > 0, least(fitted.deaths / fitted.all_deaths, 1), 1) as share
from fitted
where fitted.cause is null or fitted.deaths > 0
