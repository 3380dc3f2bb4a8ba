-- The finest count wins: each source is cut at every age where one of its counts starts or ends.
-- A cell that no file gives is unknown if a coarser count covers it, and a hole otherwise.
with sources as (
    select * from {{ ref('int_sources') }}
    where has_ages or not is_by_age
),

observations as not materialized (
    select * from {{ ref('int_observations') }}
    where age_end > 0 or measure = 'deaths'
),

-- Most sources have no count inside another, and are spared the cutting.
nested as (
    select source_id from observations
    where is_by_age
    group by source_id
    having bit_count(bit_or({{ covered_ages('age', 'age_end') }})) != sum(least(age_end, 125) - age)
),

totals as (
    select * from observations
    semi join nested using (source_id)
),

edges as (
    select distinct
        source_id,
        unnest([greatest(age, 0), age_end]) as age
    from totals
),

intervals as (
    select
        source_id,
        age,
        lead(age) over (partition by source_id order by age) as age_end
    from edges
    qualify age_end is not null
),

-- The count for all ages can fill one hole by subtraction; sharing it among several is guessing.
-- In a list of causes, a hole is where nobody died of one.
unobserved as (
    select
        intervals.*,
        bool_and(totals.age = -1) as has_only_grand_total
    from intervals
    anti join totals as own using (source_id, age, age_end)
    inner join totals on intervals.source_id = totals.source_id
    where intervals.age >= totals.age and intervals.age_end <= totals.age_end
    group by intervals.source_id, intervals.age, intervals.age_end, totals.cause_list
    qualify
        not has_only_grand_total
        or (totals.cause_list = 'all' and count_if(has_only_grand_total) over (partition by intervals.source_id) = 1)
),

observed as not materialized (
    select * from observations
    anti join nested using (source_id)
    union all
    select * from totals
    where age_end = 0 or (source_id, age, age_end) in (select (source_id, age, age_end) from intervals)
),

covers as (
    select * from {{ ref('int_sources') }}
    where counts_unstated_age
),

-- Deaths of unstated age are unknown if some count could hold them, and otherwise taken to be none.
unstated as (
    select
        source_id,
        -1 as age,
        0 as age_end,
        not exists (
            select 1 from covers
            where sources.fit_id = covers.fit_id and covers.sex in (sources.sex, 'total')
        ) as is_assumed_zero
    from sources
    where
        measure = 'deaths' and is_by_age and (cause_list = 'all' or not is_assumed_zero)
        and source_id not in (
            select given.source_id from observations as given
            where given.age_end = 0
        )
),

cells as (
    select
        source_id,
        age,
        age_end,
        lower,
        upper,
        is_civilian,
        cell_key,
        file_and_line,
        true as is_observed
    from observed
    union all by name
    select * exclude (has_only_grand_total) from unobserved
    union all by name
    select * from unstated
)

select
    hash(source_id, age) as cell_id,
    source_id,
    age,
    age_end,
    cell_key,
    file_and_line,
    is_observed is true as is_observed,
    is_civilian is true as is_civilian,
    is_assumed_zero is true as is_assumed_zero,
    coalesce(cells.lower, 0) as lower,
    if(cells.is_assumed_zero, 0, coalesce(cells.upper, 'infinity'::double)) as upper,
    cells.is_assumed_zero is true or (cells.lower = cells.upper) is true as is_known
from cells
semi join sources using (source_id)
