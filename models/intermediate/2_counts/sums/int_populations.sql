-- Populations under each Census vintage: the best source's, and the sums over sexes and areas.
with supplied as not materialized (
    select * exclude (source_id) from {{ ref('int_population_cells') }}
),

{{ roll_up_sexes_and_areas('rolled_up', 'supplied') }}

select
    *,
    split_part(edition, ' ', 1)::integer as assumed_vintage,
    split_part(edition, ' ', 2) as edition_basis
from rolled_up
