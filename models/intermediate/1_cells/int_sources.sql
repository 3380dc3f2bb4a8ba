-- A source is the counts of one thing in one series from one release: those that are reconciled together.
-- Sources that differ only in sex share a `fit_id`, as a count for both sexes constrains them.
-- The causes of a list come from one release: one that has deaths from all causes, then the final or latest.
with sources as (
    select
        source_id,
        {{ count_keys() }},
        series_id,
        edition,
        database_rank,
        {{ series_keys() }},
        is_provisional,
        is_partial,
        data_as_of,
        max(race_basis) as race_basis,
        max(vintage) as vintage,
        bool_or(is_survey) as is_survey,
        min(file_and_line) as file_and_line,
        bool_or(age = -1) as counts_unstated_age,
        bool_or(age >= 0 or (age_end = 0 and cause_list != 'all')) as has_ages
    from {{ ref('int_observations') }}
    group by all
),

all_causes as (
    select distinct
        series_id,
        is_provisional
    from sources
    where measure = 'deaths' and month = 0 and cause_list = 'all'
),

set_aside as (
    select list(source_id) as source_ids from sources
    where month = 0 and cause_list != 'all'
    group by series_id, edition, cause_list, is_by_age, is_provisional, data_as_of
    qualify row_number() over (
            partition by series_id, edition, cause_list, is_by_age
            order by
                (series_id, is_provisional) in (select (series_id, is_provisional) from all_causes) desc,
                is_provisional asc,
                data_as_of desc nulls last
        ) > 1
)

select
    *,
    {{ hash_of(
        count_keys() ~ ', edition, database_rank, year_from, year_to, area_key, population_group, is_provisional, '
        ~ 'is_partial, data_as_of'
    ) }} as fit_id
from sources
where source_id not in (select unnest(set_aside.source_ids) from set_aside)
