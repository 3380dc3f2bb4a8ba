-- Deaths, births and Medicare counts: the best source's, and the sums over sexes and areas.
with supplied as not materialized (
    select * exclude (source_id) from {{ ref('int_filled_counts') }}
),

observations as not materialized (
    select * from {{ ref('int_observations') }}
    where measure != 'population'
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

{{ roll_up_sexes_and_areas('rolled_up', 'supplied', 'memberships', 'observations') }}

select * from rolled_up
