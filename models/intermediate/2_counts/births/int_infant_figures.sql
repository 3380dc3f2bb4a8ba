-- What the input says of each series' infants, in one row. Births from the linked file replace the
-- ordinary ones.
with keys as (
    select * from {{ ref('int_series_keys') }}
),

counts as (
    select * from {{ ref('int_table_counts') }}
)

select
    keys.*,
    max(counts.value) filter (where counts.measure = 'separation_factor') as separation_factor,
    max(counts.value) filter (where counts.measure = 'linked_births') as linked_births,
    coalesce(linked_births, max(counts.value) filter (where counts.measure = 'births')) as births,
    max(counts.value) filter (where counts.measure = 'population') as population
from counts
inner join keys on counts.series_id = keys.series_id
where counts.age = 0 and counts.age_end = 1
group by all
