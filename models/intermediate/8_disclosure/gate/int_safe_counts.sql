-- The counts behind rates and rankings that can be shown beside each other and the tables, without
-- giving a small count back. Counts by cause are given up first, each from the fewest deaths up.
with recursive all_counts as (
    select * from {{ ref('int_band_counts') }}
    where {{ is_strict() }}
),

area_parts as (
    select * from {{ ref('int_area_parts') }}
),

keys as (
    select distinct
        {{ series_id() }} as series_id,
        {{ series_keys() }}
    from (
        select {{ series_keys() }} from {{ ref('int_series_keys') }}  -- noqa: LT09
        union all
        select {{ series_keys() }} from {{ ref('stg_cause_deaths') }}  -- noqa: LT09
    ) as named
    where {{ is_strict() }}
),

-- A list that tables show comes before one that they do not.
coded_pieces as (
    {{ cause_pieces(
        ref('int_count_items'), "bool_or(item_id is null) desc, cause_list != 'rankable'", with_codes=true
    ) }}
),

cause_pieces as (
    select distinct * exclude (code) from coded_pieces
),

bands as (
    select
        *,
        -- The widest bands are searched first, since the others need them.
        dense_rank() over (order by age - age_end, age) as band
    from {{ ref('age_bands') }}
),

-- A reader may well know that a cause killed nobody at some ages.
absent_causes as (
    select
        bands.band,
        coded_pieces.cause_piece
    from coded_pieces
    inner join {{ ref('stg_cause_overlaps') }} as codes on coded_pieces.code = codes.code
    cross join unnest(codes.ages) as died (age)
    cross join bands
    group by bands.band, coded_pieces.cause_piece
    having not bool_or(if(died.age < 0, 200, died.age) between bands.age and bands.age_end - 1)
    union
    select
        bands.band,
        cause_pieces.cause_piece
    from all_counts
    inner join cause_pieces using (cause_list, cause)
    inner join bands using (age_band)
    group by bands.band, cause_pieces.cause_list, cause_pieces.cause_piece
    having max(all_counts.deaths) = 0
),

causes as (
    select
        coalesce(cause_pieces.cause_list, 'all') as cause_list,
        coalesce(cause_pieces.cause, 'all') as cause,
        list((hash(cause_piece) >> 1)::bigint) as pieces,
        row_number() over (order by cause_pieces.cause_list nulls first, cause_pieces.cause) - 1 as cause_number
    from cause_pieces
    group by cause_pieces.cause_list, cause_pieces.cause
),

items as (
    select * from {{ ref('int_count_items') }}
    semi join causes using (cause_list, cause)
),

-- The ways in which a series is divided.
divisions as (
    {{ series_parts('keys', 'area_parts') }}
    union all
    select
        'period' as dimension,
        'period' as kind,
        wholes.series_id as whole_id,
        keys.series_id
    from keys
    inner join keys as wholes using (area_key, sex, population_group)
    where
        keys.year_from = keys.year_to
        and wholes.year_from < wholes.year_to
        and keys.year_to between wholes.year_from and wholes.year_to
),

-- Each count, shown or not, as a part of each count that holds it along one dimension.
parts as (
    select
        {{ count_id('all_counts') }} as part_id,
        all_counts.deaths,
        divisions.dimension,
        divisions.kind,
        {{ count_id('all_counts', series_id='divisions.whole_id') }} as total_id
    from all_counts
    inner join divisions using (series_id)
    union all
    select
        {{ count_id('all_counts') }} as part_id,
        deaths,
        'cause' as dimension,
        cause_list as kind,
        {{ count_id('all_counts', cause="'all'") }} as total_id
    from all_counts
    where cause_list != 'all'
),

sums_of_parts as (
    select
        total_id,
        dimension,
        kind,
        sum(deaths) as deaths
    from parts
    where dimension != 'period'
    group by all
),

-- Where the parts hold all the deaths of their whole, a reader may well assume so.
empty_remainders as (
    select distinct
        wholes.series_id,
        if(sums.dimension = 'cause', '', sums.dimension) as dimension,
        if(sums.dimension = 'cause', sums.kind, wholes.cause_list) as cause_list,
        if(sums.dimension = 'cause', {{ residual_cause() }}, wholes.cause) as cause,
        wholes.age_band
    from sums_of_parts as sums
    inner join all_counts as wholes on sums.total_id = {{ count_id('wholes') }}
    where wholes.deaths - sums.deaths < 1e-4
),

order_of_items as (
    select
        item_id,
        any_value(needs) as needs,
        row_number() over (
            order by bool_or(cause_list = 'all'), bool_or(cause_list != 'detailed'), max(deaths), item_id
        ) - 1 as owner
    from items
    where item_id is not null
    group by item_id
),

boxes as (
    select
        items.*,
        '' as dimension,
        coalesce(order_of_items.owner, -1) as owner
    from items
    left join order_of_items using (item_id)
    union all by name
    select
        *,
        0 as deaths,
        -2 as owner
    from empty_remainders
    semi join causes using (cause_list, cause)
    where
        cause in ('all', {{ residual_cause() }})
        or {{ count_id('empty_remainders', series_id="''") }} in (
            select {{ count_id('items', series_id="''") }} from items
        )
),

places as (
    select
        series_id,
        dimension,
        row_number() over (order by series_id, dimension) - 1 as place
    from boxes
    group by series_id, dimension
),

counts as (
    select
        boxes.*,
        places.place,
        causes.cause_number,
        bands.band,
        row_number() over (order by boxes.series_id, boxes.cause_list, boxes.cause, boxes.age_band, boxes.dimension)
        - 1 as number
    from boxes
    inner join places on boxes.series_id = places.series_id and boxes.dimension = places.dimension
    inner join causes on boxes.cause_list = causes.cause_list and boxes.cause = causes.cause
    inner join bands on boxes.age_band = bands.age_band
),

contents as (
    select distinct
        area_key,
        area_key as area_piece
    from keys
    union
    select
        contents.area_key,
        area_parts.part_key as area_piece
    from contents
    inner join area_parts on contents.area_piece = area_parts.whole_key
),

groups as (
    select population_group from keys
    union
    select 'all' as population_group
),

-- The piece that has the name of a whole is what its named parts leave.
place_pieces as (
    select
        places.place as whole,
        (hash(concat_ws('|', years.year, contents.area_piece, sexes.sex, groups.population_group)) >> 1)::bigint as part
    from places
    inner join keys on places.series_id = keys.series_id
    inner join contents on keys.area_key = contents.area_key
    cross join unnest(range(keys.year_from, keys.year_to + 1)) as years (year)
    cross join (values ('male'), ('female'), ('total')) as sexes (sex)
    cross join groups
    where
        (contents.area_piece = keys.area_key or places.dimension != 'area_piece')
        and (sexes.sex = keys.sex or (keys.sex = 'total' and places.dimension != 'sex_piece'))
        and (
            groups.population_group = keys.population_group
            or (keys.population_group = 'all' and places.dimension != 'group_piece')
        )
),

numbers as materialized (
    select
        {{ count_id('counts') }} as count_id,
        number
    from counts
    where owner > -2
),

lines as (
    select
        wholes.number as total,
        members.number as member,
        dense_rank() over (order by wholes.number, parts.dimension, parts.kind) - 1 as line
    from parts
    inner join numbers as members on parts.part_id = members.count_id
    inner join numbers as wholes on parts.total_id = wholes.count_id
),

ordered as (
    select
        list(own.item_id order by own.owner) as item_ids,
        list(coalesce(needed.owner, own.owner) order by own.owner) as needs
    from order_of_items as own
    left join order_of_items as needed on own.needs = needed.item_id
),

problem as (
    select
        (select list(struct_pack(owner, band, place, cause := cause_number, deaths) order by number) from counts)
            as counts,
        (select list(struct_pack(whole, part)) from place_pieces) as places,
        (select list(struct_pack(whole := cause_number, part := piece)) from causes, unnest(pieces) as own (piece))
            as causes,
        (
            select coalesce(list(struct_pack(whole := band, part := (hash(cause_piece) >> 1)::bigint)), [])
            from absent_causes
        ) as absences,
        (select coalesce(list(distinct struct_pack(whole := total, part := line)), []) from lines) as lines,
        (select coalesce(list(struct_pack(whole := line, part := member)), []) from lines) as line_parts
),

solved as materialized (
    select
        item_ids,
        hide_counts(needs, counts, places, causes, absences, lines, line_parts, {{ setting('min_count') }}) as hidden
    from ordered
    cross join problem
),

verdicts as (
    select
        unnest(item_ids) as item_id,
        unnest(hidden) as is_hidden
    from solved
)

select
    {{ count_id('items') }} as count_id,
    series_id,
    cause_list,
    cause,
    age_band
from items
where
    is_whole
    and coalesce(item_id, '') not in (
        select verdicts.item_id from verdicts
        where verdicts.is_hidden
    )
