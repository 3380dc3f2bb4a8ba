-- The counts that life tables need, one set for each series: those of its race basis, and any that state none.
with infants as (
    select * from {{ ref('int_borrowed_infants') }}
),

unsplit as not materialized (
    select * from {{ ref('int_period_counts') }}
    where {{ is_for_tables() }}
    union all by name
    select * exclude (carried_year, is_held) from {{ ref('int_carried_populations') }}
),

counts as not materialized (
    select * from unsplit
    anti join infants using (measure, series_id, edition, age)
    union all by name
    select * from infants
),

bases as (
    select * from {{ ref('int_race_bases') }}
    where is_chosen
),

editions as (
    select
        counts.measure,
        counts.series_id,
        counts.edition
    from counts
    left join bases on counts.series_id = bases.series_id
    where
        counts.edition = coalesce(bases.edition, counts.edition)
        or (counts.race_basis is null and counts.measure not in ('deaths', 'population'))
    group by counts.measure, counts.series_id, counts.edition, bases.edition
    qualify row_number() over (
            partition by counts.measure, counts.series_id
            order by counts.edition = bases.edition desc, counts.edition desc
        ) = 1
)

select * exclude (edition, month, cause_list, cause, is_by_age, is_partial, file_and_line)
from counts
semi join editions using (measure, series_id, edition)
