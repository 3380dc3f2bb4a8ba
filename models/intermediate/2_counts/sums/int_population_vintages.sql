-- Population is chosen in three bands of age (under 15, 15-64, 65+), each whole from the best
-- vintage that has all of it: the year's own, else the nearest later one, and an older year's only
-- as a last resort. A survey yields to any vintage but an older year's.
with keys as (
    select * from {{ ref('int_series_keys') }}
),

-- A group's population of no stated race basis serves either.
banded as not materialized (
    select
        populations.* exclude (edition_basis) replace (bases.basis as edition),
        (populations.age >= 15)::integer + (populations.age >= 65)::integer as band,
        populations.edition as source
    from {{ ref('int_populations') }} as populations
    inner join keys on populations.series_id = keys.series_id
    inner join (values ('any'), ('single'), ('bridged')) as bases (basis)
        on (keys.population_group = 'all') = (bases.basis = 'any') and populations.edition_basis in ('any', bases.basis)
),

{{ best_source(
    'chosen', 'banded', count_keys().split(', ') + ['series_id', 'edition', 'band'],
    release='assumed_vintage',
    preference='bool_or(is_stale), bool_or(is_survey), sum(imputed) > 0, '
    ~ 'abs(min(assumed_vintage) - if(bool_or(is_stale), 9999, 0))',
    extra=['assumed_vintage']
) }},

oldest as (
    select
        series_id,
        edition,
        arg_max(assumed_vintage, age) as oldest_vintage
    from chosen
    group by series_id, edition
)

select * exclude (band, assumed_vintage, oldest_vintage) replace (assumed_vintage != oldest_vintage as is_borrowed)
from chosen
inner join oldest using (series_id, edition)
