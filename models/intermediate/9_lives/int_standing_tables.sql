-- The table in which a series' deaths are turned into years: its own preferred one if that is shown, or else the
-- abridged one of the nearest area that holds it, for its group or for everyone. No restricted table is used.
with shown as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_shown
),

series as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_preferred and is_built
)

select
    series_id,
    table_id
from series
where is_shown
union all
select
    series.series_id,
    arg_min(shown.table_id, (ancestors.distance, shown.population_group = 'all')) as table_id
from series
inner join {{ ref('int_ancestors') }} as ancestors on series.series_id = ancestors.series_id
cross join (values (false), (true)) as groups (is_of_everyone)
inner join shown
    on shown.series_id = if(
            groups.is_of_everyone,
            left(ancestors.ancestor_id, -len(series.population_group)) || 'all',
            ancestors.ancestor_id
        )
where not series.is_shown and shown.table_type = 'abridged'
group by series.series_id
