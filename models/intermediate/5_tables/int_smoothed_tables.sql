-- TOPALS bends a standard schedule to fit a small area's counts by age group.
with standards as (
    select * from {{ ref('int_smoothing_standards') }}
),

-- An age group counts for less where its deaths are imputed.
counts as (
    select * replace (deaths * certainty as deaths, population * certainty as population)
    from {{ ref('int_abridged_counts') }}
),

gathered as (
    select
        series_id,
        {{ age_groups() }} as age_groups
    from counts
    semi join standards using (series_id)
    group by series_id
)

select
    standards.* exclude (qx),
    topals_table(gathered.age_groups, standards.qx) as life_table
from standards
inner join gathered using (series_id)
