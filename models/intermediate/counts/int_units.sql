-- A unit is one measure of one series from one source: the counts that are reconciled together.
-- Units that differ only in sex form a block, whose cells a count for both sexes constrains.
with observations as (
    select * from {{ ref('int_observations') }}
),

units as (
    select
        unit_id,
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
        measure, edition, standing, year_from, year_to, area_key, population_group, is_provisional, data_as_of
    ) as block_id
from units
