-- Where the sexes, the population groups or the smaller areas of a series hold all its deaths. A
-- reader may well assume so, and subtract across them.
with keys as (
    select * from {{ ref('int_series_keys') }}
    where {{ is_strict() }}
),

area_parts as (
    select * from {{ ref('int_area_parts') }}
    where bears_on_tables
),

registered as (
    select * from {{ ref('int_registered_deaths') }}
),

revealed as (
    select * from {{ ref('int_revealed_counts') }}
),

parts as (
    {{ series_parts('keys', 'area_parts') }}
),

relevant as (
    select * from registered
    where cause is null or cause_list in (select revealed.cause_list from revealed)
),

-- Parts whose age groups are wider than the whole's can still be set against it over all ages.
wholes as (
    select * from relevant
    union all by name
    select
        measure,
        series_id,
        -1 as age,
        200 as age_end,
        sum(deaths) as deaths
    from relevant
    where cause is null
    group by measure, series_id
),

remainders as (
    select
        parts.dimension,
        parts.kind,
        wholes.*,
        wholes.deaths - sum(members.deaths) as remainder
    from parts
    inner join wholes on parts.whole_id = wholes.series_id
    inner join relevant as members
        on
            parts.series_id = members.series_id
            and wholes.measure = members.measure
            and wholes.cause_list is not distinct from members.cause_list
            and wholes.cause is not distinct from members.cause
            and wholes.age <= members.age
            and wholes.age_end >= members.age_end
    group by
        parts.dimension, parts.kind, wholes.measure, wholes.series_id, wholes.cause_list, wholes.cause,
        wholes.age, wholes.age_end, wholes.deaths
)

select distinct * exclude (kind, deaths, remainder)
from remainders
where remainder < 1e-4
