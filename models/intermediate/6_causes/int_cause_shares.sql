-- Each cause's share of all deaths, in the age groups that a table and its causes have in common.
-- What the named causes leave is the residual. Estimates of hidden counts shrink towards their
-- lower bounds where they would not fit.
-- A protected table has its causes in the usual ten-year groups, and its hidden counts in the residual. A cause
-- is partial if those are over a twentieth of it.
with cause_deaths as (
    select * from {{ ref('int_cause_deaths') }}
),

tables as (
    select * from {{ ref('int_tables') }}
    where
        is_built and is_decomposed and (is_preferred or table_type != 'corrected')
        and not {{ is_restricted('series_id') }}
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
),

edges as (
    select
        tables.table_id,
        tables.series_id,
        tables.is_protected,
        cause_deaths.cause_list,
        cause_deaths.age,
        lead(cause_deaths.age, 1, 200) over (
            partition by tables.table_id, cause_deaths.cause_list order by cause_deaths.age
        ) as age_end
    from tables
    inner join cause_deaths on tables.series_id = cause_deaths.series_id
    inner join table_rows on tables.table_id = table_rows.table_id and cause_deaths.age = table_rows.age
    where
        cause_deaths.cause is null
        and (not tables.is_protected or cause_deaths.age in (select bands.age from {{ ref('age_bands') }} as bands))
),

registered as (
    select
        edges.*,
        cause_deaths.cause,
        sum(cause_deaths.deaths) as deaths,
        sum(cause_deaths.least_deaths) as least_deaths,
        sum(cause_deaths.all_deaths) as all_deaths,
        sum(cause_deaths.cell_key) as cell_key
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

named as (
    select
        *,
        sum(deaths) over all_ages as cause_deaths,
        sum(cell_key) over all_ages as cause_key
    from registered
    where is_protected and cause is not null
    window all_ages as (partition by table_id, cause_list, cause)
),

protected as (
    select
        named.* exclude (deaths, least_deaths, all_deaths),
        {{ protected('named.deaths', 'cell_key', 'series_id || cause || age') }} as shown,
        {{ protected('cause_deaths', 'cause_key', 'series_id || cause') }} as shown_in_all
    from named
    cross join {{ protection_rules() }}
),

grouped as (
    select * from registered
    where not is_protected
    union all by name
    select
        * exclude (cause_deaths, cause_key, shown, shown_in_all),
        shown as deaths,
        shown as least_deaths,
        coalesce(sum(shown) over (partition by table_id, cause_list, cause) < 0.95 * shown_in_all, true) as is_partial
    from protected
    where shown is not null
    union all by name
    select
        edges.*,
        sum(counts.value) as all_deaths
    from edges
    inner join {{ ref('int_protected_deaths') }} as counts
        on edges.series_id = counts.series_id and counts.age between edges.age and edges.age_end - 1
    where counts.measure = 'deaths'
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
    fitted.is_partial is true as is_partial,
    if(fitted.is_protected, {{ setting('min_count') }} / greatest(fitted.all_deaths, 1), null) as least_share,
    if(fitted.all_deaths > 0, least(fitted.deaths / fitted.all_deaths, 1), 1) as share
from fitted
where fitted.cause is null or fitted.deaths > 0
