-- Each count that might be revealed, cut into pieces by year, area, sex, group, age and cause. The
-- piece that has the name of a whole is what its named parts leave, such as `total` for deaths of
-- unknown sex. An empty remainder is no piece.
with keys as (
    select * from {{ ref('int_series_keys') }}
),

area_pieces as (
    select * from {{ ref('int_area_pieces') }}
),

cause_pieces as (
    select * from {{ ref('int_cause_pieces') }}
),

revealed as (
    select * from {{ ref('int_revealed_counts') }}
    where cause is null or cause_list in (select cause_pieces.cause_list from cause_pieces)
),

boxes as (
    select * from revealed
    union all by name
    select * from {{ ref('int_empty_remainders') }}
),

areas as (
    select
        area_key,
        list(area_piece) as area_pieces
    from area_pieces
    group by area_key
),

causes as (
    select
        cause_list,
        cause,
        list(cause_piece) as cause_pieces
    from cause_pieces
    group by cause_list, cause
),

ages as (
    select
        measure,
        list(distinct age) as ages
    from revealed
    group by measure
),

groups as (
    select list_distinct(list(population_group) || ['all']) as groups from keys
),

listed as (
    select
        boxes.*,
        range(keys.year_from, keys.year_to + 1) as year,
        if(boxes.dimension = 'area_piece', [keys.area_key], areas.area_pieces) as area_piece,
        if(keys.sex != 'total' or boxes.dimension = 'sex_piece', [keys.sex], ['male', 'female', 'total']) as sex_piece,
        if(keys.population_group != 'all' or boxes.dimension = 'group_piece', [keys.population_group], groups.groups)
            as group_piece,
        list_filter(ages.ages, lambda start: start >= boxes.age and start < boxes.age_end) as age_piece,
        causes.cause_pieces as cause_piece
    from boxes
    inner join keys on boxes.series_id = keys.series_id
    inner join ages on boxes.measure = ages.measure
    inner join causes
        on boxes.cause_list is not distinct from causes.cause_list and boxes.cause is not distinct from causes.cause
    left join areas on keys.area_key = areas.area_key
    cross join groups
    where area_piece is not null
),

{% set dimensions = ['year', 'area_piece', 'sex_piece', 'group_piece', 'age_piece', 'cause_piece'] %}
{% for dimension in dimensions %}
    by_{{ dimension }} as (
        select * replace (unnest({{ dimension }}) as {{ dimension }})
        from {{ 'listed' if loop.first else 'by_' ~ loop.previtem }}
    ),
{% endfor %}

pieces as (
    select
        item_id,
        hash(item_id, measure, cause, age) as count_id,
        deaths,
        hash(concat_ws('|', measure, {{ dimensions | join(', ') }})) as piece_id
    from by_cause_piece
)

select * from pieces
where
    item_id is not null
    and piece_id not in (
        select remainders.piece_id from pieces as remainders
        where remainders.item_id is null
    )
