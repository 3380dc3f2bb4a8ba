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
    where has_births
),

series as (
    select * from {{ ref('int_series') }}
),

groups_without_rate as (
    select counts.*
    from counts
    left join infant_mortality using (series_id)
    where
        (counts.population = 0 or (counts.age_width is null and counts.deaths = 0))
        and (counts.age > 0 or counts.age_width != 1 or infant_mortality.qx is null)
),

-- An age group that gives no usable rate (it has no population, or is open and has no deaths) takes
-- the parent area's. Its variance then rests on the deaths expected at that rate, at least one.
borrowed as (
    select
        own.series_id,
        own.age,
        sum(parent.deaths) / sum(parent.population) as parent_rate,
        greatest(parent_rate * own.population, 1) as expected_deaths
    from groups_without_rate as own
    inner join series using (series_id)
    inner join counts as parent
        on
            series.parent_series_id = parent.series_id
            and parent.age < coalesce(own.age + own.age_width, 200)
            and own.age < coalesce(parent.age + parent.age_width, 200)
    group by own.series_id, own.age, own.population
    having sum(parent.population) > 0 and (sum(parent.deaths) > 0 or max(own.age_width) is not null)
),

infants as (
    select
        infant_mortality.series_id,
        infant_mortality.qx,
        infant_mortality.separation_factor
    from infant_mortality
    inner join counts using (series_id)
    where counts.age = 0 and counts.age_width = 1
),

-- Scaling deaths and population alike leaves the rate, and widens its error by the imputation's.
usable_counts as (
    select
        counts.series_id,
        counts.age,
        borrowed.parent_rate,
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
        {{ age_groups() }} as age_groups,
        list_sort(list(age) filter (where parent_rate is not null)) as parent_rate_ages
    from usable_counts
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
    gathered.parent_rate_ages
from plan
inner join gathered using (series_id)
left join infants using (series_id)
