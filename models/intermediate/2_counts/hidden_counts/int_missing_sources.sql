-- Among 500 people of 65 and over, some twenty die in a year. If nobody did, the deaths are
-- missing, as for an area that a file of records does not yet cover, and must enter no sum.
with sources as (
    select * from {{ ref('int_sources') }}
    where {{ is_for_tables() }}
),

cells as (
    select * from {{ ref('int_cells') }}
),

populations as (
    select * from {{ ref('int_populations') }}
),

peopled as (
    select series_id from populations
    where age >= 65
    group by series_id, edition
    having sum(value) >= 500
)

select cells.source_id from cells
inner join sources on cells.source_id = sources.source_id
where sources.measure = 'deaths' and sources.series_id in (select peopled.series_id from peopled)
group by cells.source_id
having max(cells.upper) = 0
