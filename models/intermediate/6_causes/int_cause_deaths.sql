-- Deaths by cause beside deaths from all causes, in the age groups that both share. Every group
-- also has one row with no cause. Deaths of unstated age are left out of both counts.
with counts as not materialized (
    select * from {{ ref('int_cause_counts') }}
    where age >= 0
),

placed as (
    select
        series_id,
        lists.cause_list,
        counts.deaths,
        counts.upper,
        max(if((lists.inner_ages & {{ age_bit('counts.age') }}) = 0, counts.age, null)) over (
            partition by series_id, lists.cause_list order by counts.age
        ) as group_age
    from {{ ref('int_cause_lists') }} as lists
    inner join counts using (series_id)
    where lists.cause_list != 'all' and counts.cause_list = 'all'
),

totals as (
    select
        series_id,
        cause_list,
        group_age as age,
        lead(group_age, 1, 200) over (partition by series_id, cause_list order by group_age) as age_end,
        -- Rounding gives back an exact count that was shared out over hidden cells.
        round(sum(deaths), 5) as all_deaths,
        sum(upper) as most_deaths
    from placed
    where group_age is not null
    group by series_id, cause_list, group_age
),

named as (
    select
        totals.*,
        counts.cause,
        sum(counts.deaths) as deaths,
        sum(counts.lower) as least_deaths,
        sum(counts.cell_key)::bigint as cell_key,
        min(counts.file_id) as file_id,
        arg_min(counts.line, counts.file_id::bigint << 32 | counts.line) as line
    from totals
    inner join counts
        on
            totals.series_id = counts.series_id
            and totals.cause_list = counts.cause_list
            and totals.age <= counts.age
            and totals.age_end > counts.age
    where counts.deaths > 0
    group by all
)

select * from named
union all by name
select * from totals
