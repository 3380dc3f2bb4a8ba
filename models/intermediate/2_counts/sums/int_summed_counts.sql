-- Every count but the populations by age: the best source's, and the sums over sexes and areas.
with supplied as not materialized (
    select * exclude (source_id) from {{ ref('int_filled_counts') }}
),

observations as not materialized (
    select * from {{ ref('int_observations') }}
    where measure != 'population'
),

{{ roll_up_sexes_and_areas('rolled_up', 'supplied', 'observations') }}

select * from rolled_up
