-- What may be said of every planned table, built or not. No count is among it. A table that rests on the true
-- counts of a protected series, its own or borrowed, is restricted to its rounded life expectancy. Any other that
-- was built is shown in full.
with built as (
    select * from {{ ref('int_built_tables') }}
),

tables as (
    select * from built
    union all by name
    select * from {{ ref('int_tables') }}
    where not is_built
),

restricted as (
    select table_id from built
    where {{ is_restricted('series_id') }} or (is_modelled and is_protected)
    union
    select table_id from {{ ref('int_borrowed_series') }} as borrowed
    inner join built using (table_id)
    where if(borrowed.series_id is null, built.is_protected, {{ is_restricted('borrowed.series_id') }})
)

select
    {{ table_keys('tables') }},
    series_id,
    has_single_ages,
    is_graduated,
    is_built,
    reason,
    reason_code,
    is_corrected,
    old_age_method,
    reference_year::integer as reference_year,
    age_groups,
    race_basis,
    population_vintage::integer as population_vintage,
    is_vintage_corrected,
    is_population_stale,
    data_as_of,
    caution,
    restricted.table_id is not null as is_restricted,
    is_built and not is_restricted as is_shown
from tables
left join restricted using (table_id)
