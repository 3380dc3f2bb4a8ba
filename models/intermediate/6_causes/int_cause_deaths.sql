-- Deaths by cause beside deaths from all causes, in the age groups that both share. Every group
-- also has one row with no cause. Deaths of unstated age are left out of both counts.
with counts as not materialized (
    select * from {{ ref('int_cause_counts') }}
    where age >= 0
),

lists as (
    select
        causes.series_id,
        causes.cause_list,
        causes.inner_ages | all_causes.inner_ages | ~all_causes.covered_ages & {{ covered_ages(0, 200) }} as inner_ages
    from {{ ref('int_cause_lists') }} as causes
    inner join {{ ref('int_cause_lists') }} as all_causes
        on causes.series_id = all_causes.series_id and all_causes.cause_list = 'all'
    where causes.cause_list != 'all'
),

totals as (
    select
        lists.series_id,
        lists.cause_list,
        {{ group_start('lists.inner_ages', 'counts.age') }} as age,
        {{ group_end('lists.inner_ages', 'counts.age') }} as age_end,
        -- Rounding gives back an exact count that was shared out over hidden cells.
        round(sum(counts.deaths), 5) as all_deaths,
        sum(counts.upper) as most_deaths
    from lists
    inner join counts on lists.series_id = counts.series_id and counts.cause_list = 'all'
    group by all
),

named as (
    select
        series_id,
        cause_list,
        {{ group_start('lists.inner_ages', 'counts.age') }} as age,
        counts.cause,
        sum(counts.deaths) as deaths,
        sum(counts.lower) as least_deaths,
        sum(counts.cell_key)::bigint as cell_key,
        min(counts.file_and_line) as file_and_line
    from counts
    inner join lists using (series_id, cause_list)
    where counts.deaths > 0
    group by all
)

select * from totals
inner join named using (series_id, cause_list, age)
where age >= 0
union all by name
select * from totals
where age >= 0
