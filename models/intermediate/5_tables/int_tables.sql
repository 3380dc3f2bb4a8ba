-- A planned table is built unless it was skipped, could not be computed, or is too uncertain to
-- publish. A modelled table needs only a narrow enough interval. A reason never holds a count. Of
-- an area's built tables for one year, sex and group, the preferred one is not modelled if any
-- other is built, has the shortest period, and then the type of first precedence.
with plan as (
    select * from {{ ref('int_table_plan') }}
),

series as (
    select * from {{ ref('int_series') }}
),

death_rates as (
    select * from {{ ref('int_death_rates') }}
),

complete_tables as (
    select * from {{ ref('int_complete_tables') }}
),

abridged_tables as (
    select * from {{ ref('int_abridged_tables') }}
),

smoothed_tables as (
    select * from {{ ref('int_smoothed_tables') }}
),

modelled_tables as (
    select * from {{ ref('int_modelled_tables') }}
),

grids as (
    select
        plan.table_id,
        counts.age,
        counts.age_width
    from {{ ref('int_abridged_counts') }} as counts
    inner join plan on counts.series_id = plan.series_id and not (plan.has_single_ages or plan.is_modelled)
    union all
    select
        table_id,
        age,
        age_width
    from modelled_tables
),

age_grids as (
    select
        table_id,
        format('{}-year groups to {}+', max(age_width), max(age)) as age_groups
    from grids
    group by table_id
),

results as (
    select
        death_rates.table_id,
        death_rates.status,
        complete_tables.ex,
        complete_tables.se_ex
    from death_rates
    left join complete_tables using (table_id, age)
    where death_rates.age = 0
    {% for tables in ['abridged_tables', 'smoothed_tables'] %}
        union all
        select
            table_id,
            struct_extract(life_table, 'status') as status,
            list_first(struct_extract(life_table, 'ex')) as ex,
            list_first(struct_extract(life_table, 'se_ex')) as se_ex
        from {{ tables }}
    {% endfor %}
    union all
    select
        table_id,
        'ok' as status,
        ex,
        se_ex
    from modelled_tables
    where age = 0
),

limits as (
    select
        {{ setting('min_person_years') }} as min_person_years,
        {{ setting('max_imputed_share') }} as max_imputed_share,
        {{ setting('max_interval_width') }} as max_interval_width
),

judged as (
    select
        plan.*,
        series.* exclude (series_id, skip_code, skip_reason),  -- noqa: RF02
        series.year_to as year,
        age_grids.age_groups,
        results.ex as ex_at_birth,
        results.se_ex as se_at_birth,
        case
            when plan.skip_code is not null then plan.skip_reason
            when not plan.is_modelled and series.person_years <= limits.min_person_years
                then printf(
                        'withheld: %.15g person-years or fewer (min_person_years)',
                        limits.min_person_years::double
                    )
            when not plan.is_modelled and series.imputed_share > limits.max_imputed_share
                then printf(
                        'withheld: over %g%% of its deaths are imputed (max_imputed_share)',
                        100 * limits.max_imputed_share::double
                    )
            when results.status != 'ok' then 'withheld: ' || results.status
            when not coalesce(isfinite(results.se_ex), false)
                then 'withheld: its death rates could not be estimated'
            when 2 * {{ z_95() }} * results.se_ex > limits.max_interval_width
                then printf(
                        'withheld: the 95%% interval at birth is over %g years wide '
                        || '(max_interval_width)',
                        limits.max_interval_width::double
                    )
        end as reason
    from plan
    inner join series using (series_id)
    cross join limits
    left join results using (table_id)
    left join age_grids using (table_id)
)

select
    *,
    reason is null as is_built,
    is_built and row_number() over (
        partition by area_key, year, sex, population_group, is_built
        order by is_modelled asc, year_from desc, precedence asc
    ) = 1 as is_preferred
from judged
