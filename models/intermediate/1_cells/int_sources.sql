-- A source is one measure of one series from one release: the counts that are reconciled together.
-- Sources that differ only in sex share a `fit_id`, as a count for both sexes constrains them.
with observations as (
    select * from {{ ref('int_observations') }}
),

sources as (
    select
        source_id,
        measure,
        series_id,
        edition,
        standing,
        year_from,
        year_to,
        area_key,
        sex,
        population_group,
        max(race_basis) as race_basis,
        max(vintage) as vintage,
        bool_or(is_survey) as is_survey,
        bool_or(is_provisional) as is_provisional,
        max(data_as_of) as data_as_of,
        bool_or(age = -1) as counts_unstated_age,
        bool_or(age >= 0) as has_ages
    from observations
    group by all
)

select
    *,
    hash(
        measure, edition, standing, year_from, year_to, {{ to_hash('area_key') }}, population_group, is_provisional,
        data_as_of
    ) as fit_id
from sources
