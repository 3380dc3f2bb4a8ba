-- The items that can be shown together without giving a small count back. Where some cannot, lists
-- of causes are given up first, then graduated tables' finer ages, each from the fewest deaths up.
with pieces as (
    select * from {{ ref('int_count_pieces') }}
),

series as (
    select * from {{ ref('int_series') }}
),

items as (
    select
        revealed.item_id,
        revealed.needs,
        row_number() over (
            order by revealed.cause_list is null, revealed.item_id = revealed.series_id, series.deaths, revealed.item_id
        ) - 1 as place
    from {{ ref('int_revealed_counts') }} as revealed
    inner join series using (series_id)
    where revealed.item_id in (select pieces.item_id from pieces)
    group by revealed.item_id, revealed.needs, revealed.series_id, revealed.cause_list, series.deaths
),

counts as (
    select
        pieces.count_id,
        items.place as owner,
        any_value(pieces.deaths) as deaths,
        row_number() over (order by items.place, pieces.count_id) - 1 as place
    from pieces
    inner join items using (item_id)
    group by pieces.count_id, items.place
),

item_lists as (
    select
        list(items.item_id order by items.place) as item_ids,
        list(needed.place order by items.place) as needs
    from items
    inner join items as needed on items.needs = needed.item_id
),

count_lists as (
    select
        list(owner order by place) as owners,
        list(deaths order by place) as deaths
    from counts
),

piece_lists as (
    select
        list(counts.place) as wholes,
        list(pieces.piece_id) as piece_ids
    from pieces
    inner join counts using (count_id)
),

verdicts as (
    select
        unnest(item_ids) as item_id,
        unnest(hide_against_differencing(needs, owners, deaths, wholes, piece_ids, {{ setting('min_count') }}))
            as is_hidden
    from item_lists
    cross join count_lists
    cross join piece_lists
)

select item_id from verdicts
where not is_hidden
