-- The life table on each series' own age groups, with q at age 0 from births where they are known.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where table_type = 'abridged' and skip_code is null
),

counts as (
    select * from {{ ref('int_abridged_counts') }}
),

infant_mortality as (
    select * from {{ ref('int_infant_mortality') }}
),

borrowed as (
    select * from {{ ref('int_parent_rates') }}
),

infants as (
    select
        infant_mortality.series_id,
        infant_mortality.qx,
        infant_mortality.separation_factor
    from infant_mortality
    inner join counts using (series_id)
    where infant_mortality.has_births and counts.age = 0 and counts.age_width = 1
),

-- Scaling deaths and population alike leaves the rate, and widens its error by the imputation's.
usable_counts as (
    select
        counts.series_id,
        counts.age,
        case
            when borrowed.parent_rate > 0 then borrowed.expected_deaths
            when borrowed.parent_rate = 0 then 0
            else counts.deaths * counts.certainty
        end as deaths,
        case
            when borrowed.parent_rate > 0 then borrowed.expected_deaths / borrowed.parent_rate
            when borrowed.parent_rate = 0 then 1
            else counts.population * counts.certainty
        end as population
    from counts
    left join borrowed using (series_id, age)
),

gathered as (
    select
        series_id,
        {{ age_groups() }} as age_groups
    from usable_counts
    group by series_id
),

borrowed_ages as (
    select
        series_id,
        list(age order by age) as parent_rate_ages
    from borrowed
    group by series_id
)

select
    plan.table_id,
    plan.series_id,
    abridged_table(
        gathered.age_groups,
        coalesce(infants.qx, 'nan'),
        coalesce(infants.separation_factor, 'nan')
    ) as life_table,
    borrowed_ages.parent_rate_ages
from plan
inner join gathered using (series_id)
left join infants using (series_id)
left join borrowed_ages using (series_id)
