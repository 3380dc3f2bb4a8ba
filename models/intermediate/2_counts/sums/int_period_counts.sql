-- The counts of each series on each race basis, with years summed to pooled periods.
with projected as (
    select * exclude (later_weight, later_vintage) from {{ ref('int_projected_years') }}
),

annual as not materialized (
    select * from {{ ref('int_summed_counts') }}
    where month = 0
    union all by name
    select * from {{ ref('int_population_vintages') }}
    anti join projected using (series_id, edition, age)
    union all by name
    select * from projected
),

observations as not materialized (
    select * from {{ ref('int_observations') }}
    where year_from < year_to
),

{{ roll_up('pooled', 'annual', 'periods', 'observations') }}

select * from pooled
