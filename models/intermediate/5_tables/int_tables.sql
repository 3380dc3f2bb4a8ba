-- A planned table is built unless it was skipped, could not be computed, or is too uncertain to
-- publish. A modelled table needs only a narrow enough interval, and a corrected one stands or falls
-- with its abridged form, unless a complete one makes it needless. A reason never holds a count.
--
-- Each series prefers one table: on the official scale if any is, and then the first in precedence.
-- Under 50,000 person-years, where a direct figure is mostly noise, the model goes first.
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

uncorrected as (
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

corrected as (
    select * exclude (series_id, life_table) from {{ ref('int_corrected_tables') }}
),

-- The protected series whose deaths at the oldest ages are hidden.
few_old as (
    select series_id from {{ ref('int_protected_series') }}
    where oldest_deaths is null
),

judged as (
    select
        plan.*,
        series.* exclude (series_id, skip_code, skip_reason, is_fitted),  -- noqa: RF02
        series.year_to as year,
        age_grids.age_groups,
        coalesce(corrected.ex, results.ex) as ex_at_birth,
        coalesce(corrected.se_ex, results.se_ex) as se_at_birth,
        case
            when plan.skip_code is not null then plan.skip_reason
            when not plan.is_modelled and series.person_years <= {{ setting('min_person_years') }}
                then printf(
                        'withheld: %.15g person-years or fewer (min_person_years)',
                        {{ setting('min_person_years') }}::double
                    )
            -- Its figure would turn on that small count.
            when not (plan.is_modelled or plan.is_smoothed) and series_id in (select few_old.series_id from few_old)
                then 'withheld: too few deaths at its oldest ages to publish'
            when not plan.is_modelled and series.imputed_share > {{ setting('max_imputed_share') }}
                then printf(
                        'withheld: over %g%% of its deaths are imputed (max_imputed_share)',
                        100 * {{ setting('max_imputed_share') }}::double
                    )
            when results.status != 'ok' then 'withheld: ' || results.status
            when not coalesce(isfinite(se_at_birth), false)
                then 'withheld: its death rates could not be estimated'
            when 2 * {{ z_95() }} * results.se_ex > {{ setting('max_interval_width') }}
                then printf(
                        'withheld: the 95%% interval at birth is over %g years wide '
                        || '(max_interval_width)',
                        {{ setting('max_interval_width') }}::double
                    )
        end as reason
    from plan
    inner join series using (series_id)
    left join uncorrected as results on results.table_id = regexp_replace(plan.table_id, '_corrected$', '_abridged')
    left join corrected on plan.table_id = corrected.table_id
    left join age_grids on plan.table_id = age_grids.table_id
),

needed as (
    select
        *,
        reason is null as is_built,
        case
            when reason is null then null
            when skip_code is null or skip_code in ('few_deaths', 'empty') then 'too_few'
            when skip_code = 'withheld' then 'implausible'
            when skip_code in ('partial_year', 'other_counties') then skip_code
            else 'missing_input'
        end as reason_code
    from judged
    where not exists (
            select 1 from judged as complete
            where complete.table_id = judged.replaced_by and complete.reason is null
        )
)

select
    *,
    is_built and row_number() over (
        partition by series_id
        order by
            is_built desc, is_corrected desc,
            is_modelled and is_corrected and person_years < 50000 desc, precedence asc
    ) = 1 as is_preferred
from needed
