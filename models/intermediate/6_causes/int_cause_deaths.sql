-- Deaths by cause beside deaths from all causes, in the age groups that both share. Every group
-- also has one row with no cause. Deaths of unstated age are left out of both counts.
with cells as (
    select * from {{ ref('int_cause_cells') }}
    where age >= 0
),

all_causes as (
    select * from {{ ref('int_counts') }}
    where measure = 'deaths' and age >= 0
),

sources as (
    select * from {{ ref('int_cause_sources') }}
),

summed as (
    select
        sources.series_id,
        cells.cause_list,
        cells.cause,
        cells.age,
        cells.age_end,
        sum(cells.deaths) as deaths,
        sum(cells.lower) as least_deaths,
        sum(cells.cell_key)::bigint as cell_key,
        min(cells.file_id) as file_id,
        arg_min(cells.line, (cells.file_id, cells.line)) as line
    from sources
    inner join cells on sources.source_series_id = cells.series_id and sources.cause_list = cells.cause_list
    group by all
),

lists as (
    select distinct
        series_id,
        cause_list
    from sources
),

cause_ages as (
    select distinct
        series_id,
        cause_list,
        age,
        age_end
    from summed
),

edges as (
    select
        lists.*,
        all_causes.age
    from lists
    inner join all_causes on lists.series_id = all_causes.series_id
    anti join cause_ages
        on
            lists.series_id = cause_ages.series_id
            and lists.cause_list = cause_ages.cause_list
            and all_causes.age > cause_ages.age
            and all_causes.age < cause_ages.age_end
),

age_groups as (
    select
        *,
        lead(age, 1, 200) over (partition by series_id, cause_list order by age) as age_end
    from edges
),

totals as (
    select
        age_groups.*,
        -- Rounding gives back an exact count that was shared out over hidden cells.
        round(sum(all_causes.value), 5) as all_deaths,
        sum(all_causes.upper) as most_deaths
    from age_groups
    inner join all_causes
        on
            age_groups.series_id = all_causes.series_id
            and age_groups.age <= all_causes.age
            and age_groups.age_end > all_causes.age
    group by all
),

named as (
    select
        totals.*,
        summed.cause,
        sum(summed.deaths) as deaths,
        sum(summed.least_deaths) as least_deaths,
        sum(summed.cell_key)::bigint as cell_key,
        min(summed.file_id) as file_id,
        arg_min(summed.line, (summed.file_id, summed.line)) as line
    from totals
    inner join summed
        on
            totals.series_id = summed.series_id
            and totals.cause_list = summed.cause_list
            and totals.age <= summed.age
            and totals.age_end > summed.age
    where summed.deaths > 0
    group by all
)

select * from named
union all
select
    *,
    null as cause,
    null as deaths,
    null as least_deaths,
    null as cell_key,
    null as file_id,
    null as line
from totals
