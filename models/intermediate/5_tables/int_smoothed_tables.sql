-- TOPALS bends a standard schedule to fit a small area's counts by age group. The standard is a
-- complete table of the same period and sex: of the same population group before that of all groups,
-- and of the area's state before the nation's. With none, it is pooled from like areas.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where skip_code is null
),

series as (
    select * from {{ ref('int_series') }}
),

-- An age group counts for less where its deaths are imputed.
counts as (
    select * replace (deaths * certainty as deaths, population * certainty as population)
    from {{ ref('int_abridged_counts') }}
),

death_rates as (
    select * from {{ ref('int_death_rates') }}
),

targets as (
    select
        plan.table_id,
        series.*
    from plan
    inner join series using (series_id)
    where plan.is_smoothed
),

gathered as (
    select
        series_id,
        list_sort(list(age)) as grid,
        {{ age_groups() }} as age_groups
    from counts
    semi join targets using (series_id)
    group by series_id
),

complete_schedules as (
    select
        plan.series_id,
        list(death_rates.qx order by death_rates.age) as qx
    from plan
    inner join series using (series_id)
    inner join death_rates using (table_id)
    where series.area_type in ('nation', 'state')
    group by plan.series_id
    having count(*) filter (where death_rates.qx > 0 and death_rates.qx < 1) = 121
),

candidates as (
    select series.*
    from series
    semi join complete_schedules using (series_id)
),

chosen as (
    select
        targets.series_id,
        candidates.series_id as standard_series_id
    from targets
    inner join candidates using (period, sex)
    where
        list_contains(targets.ancestor_keys, candidates.area_key)
        and candidates.population_group in (targets.population_group, 'all')
    qualify 1 = row_number() over (
            partition by targets.series_id
            order by candidates.population_group = 'all', candidates.area_type = 'nation'
        )
),

pool_members as (
    select
        targets.series_id,
        min(targets.series_id) over (
            partition by
                targets.period,
                targets.sex,
                targets.population_group,
                targets.area_type,
                targets.is_protected,
                gathered.grid
        ) as pool_id
    from targets
    inner join gathered using (series_id)
    anti join chosen using (series_id)
),

pooled_counts as (
    select
        pool_members.pool_id,
        counts.age,
        sum(counts.deaths) as deaths,
        sum(counts.population) as population
    from pool_members
    inner join counts using (series_id)
    group by pool_members.pool_id, counts.age
),

pooled_schedules as (
    select
        pool_id,
        pooled_standard({{ age_groups() }}) as qx
    from pooled_counts
    group by pool_id
)

select
    targets.table_id,
    targets.series_id,
    chosen.standard_series_id,
    topals_table(gathered.age_groups, coalesce(complete_schedules.qx, pooled_schedules.qx)) as life_table
from targets
inner join gathered using (series_id)
left join chosen using (series_id)
left join complete_schedules on chosen.standard_series_id = complete_schedules.series_id
left join pool_members on targets.series_id = pool_members.series_id
left join pooled_schedules on pool_members.pool_id = pooled_schedules.pool_id
