-- The pieces of each area that might be shown: itself and all that lies in it. Areas that lie in
-- the same shown ones, and have no parts, make one piece.
with recursive parts as (
    select * from {{ ref('int_area_parts') }}
    where bears_on_tables
),

shown as (
    select distinct area_key from {{ ref('int_series') }}
    semi join {{ ref('int_revealed_counts') }} using (series_id)
),

contents as (
    select
        area_key,
        area_key as area_piece
    from shown
    union
    select
        contents.area_key,
        parts.part_key as area_piece
    from contents
    inner join parts on contents.area_piece = parts.whole_key
),

places as (
    select
        area_piece,
        list_sort(list(area_key)) as holders,
        if(area_piece in (select parts.whole_key from parts), area_piece, null) as own_remainder
    from contents
    group by area_piece
)

select
    unnest(holders) as area_key,
    min(area_piece) as area_piece
from places
group by holders, own_remainder
