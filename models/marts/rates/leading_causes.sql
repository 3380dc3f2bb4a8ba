-- The rankable causes by number of deaths, for all ages and by age band.
select * from {{ ref('int_published_leading_causes') }}
