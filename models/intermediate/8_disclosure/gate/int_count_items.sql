-- The counts behind rates and rankings that strict disclosure might show, and those that the shown
-- tables reveal already. An item is a cause's total, or the two halves of one of its bands, and
-- `needs` the item that shows the whole band. One that has a small count of its own is left out here.
with counts as (
    select * from {{ ref('int_band_counts') }}
    where {{ is_strict() }}
),

bands as (
    select * from {{ ref('age_bands') }}
),

shown_series as (
    select series_id from {{ ref('int_disclosure_gate') }}
    where not is_restricted
),

tables as (
    select
        item_id,
        series_id,
        coalesce(cause_list, 'all') as cause_list,
        {{ covered_ages(0, 200) }} as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages
    from {{ ref('int_revealed_counts') }}
    semi join {{ ref('int_safe_items') }} using (item_id)
    semi join shown_series using (series_id)
    where measure = 'deaths' and age >= 0
    group by all
),

tabled_bands as (
    select distinct
        tables.series_id,
        tables.cause_list,
        bands.age_band
    from tables
    cross join bands
    where {{ gives_band('tables', 'bands') }}
),

named as (
    select
        counts.*,
        bands.parent_band,
        bands.age,
        bands.age_end,
        concat_ws('|', counts.series_id, counts.cause_list, counts.cause) as cause_id,
        coalesce(max(counts.deaths) filter (where bands.age = 200) over one_cause, 0) as unstated,
        bool_or(bands.parent_band is null and not counts.is_small) over one_cause as has_large_total
    from counts
    inner join bands using (age_band)
    window one_cause as (partition by counts.series_id, counts.cause_list, counts.cause)
),

-- A table's causes leave out the deaths of unstated age, which must then stay unknown.
revealed as (
    select
        series_id,
        cause_list,
        cause,
        age_band,
        deaths - if(cause_list != 'all' and age_end > 200, unstated, 0) as deaths,
        cause_list = 'all' or age_end <= 200 or unstated = 0 as is_whole
    from named
    semi join tabled_bands using (series_id, cause_list, age_band)
),

others as (
    select * from named
    anti join tables using (series_id, cause_list)
    where has_large_total and not {{ is_unknown_county("split_part(series_id, '_', 2)") }}
),

-- Where one half has no deaths, a reader may well assume so, and the band gives both.
cuts as (
    select
        cause_id,
        parent_band as cut,
        min(age) as age,
        max(age_end) as age_end
    from others
    where parent_band is not null
    group by all
    having min(deaths) > 0 or count(*) < 2
),

owned as (
    select
        others.cause_id,
        others.age_band,
        others.cause_id || coalesce('|' || arg_min(cuts.cut, cuts.age_end - cuts.age), '') as item_id
    from others
    left join cuts
        on
            others.cause_id = cuts.cause_id
            and others.age_band != cuts.cut
            and others.age >= cuts.age
            and others.age_end <= cuts.age_end
    group by others.cause_id, others.age_band
),

-- A band whose other half is not known is no item: what it leaves of the whole would go unchecked.
candidates as (
    select
        others.*,
        owned.item_id,
        coalesce(parents.item_id, owned.item_id) as parent_item_id,
        (others.deaths >= 0.5 and others.deaths < {{ setting('min_count') }})
        or (
            others.parent_band is not null
            and (parents.item_id is null or count(*) over (partition by others.cause_id, others.parent_band) < 2)
        ) as is_barred
    from others
    inner join owned using (cause_id, age_band)
    left join owned as parents on others.cause_id = parents.cause_id and others.parent_band = parents.age_band
),

items as (
    select
        item_id,
        any_value(cause_id) as cause_id,
        min(parent_item_id) filter (where parent_item_id != item_id) as needs,
        bool_or(is_barred) as is_barred
    from candidates
    group by item_id
),

barred_cuts as (
    select cuts.* from cuts
    inner join items on cuts.cause_id || '|' || cuts.cut = items.item_id
    where items.is_barred
)

select * from revealed
union all by name
select
    candidates.series_id,
    candidates.cause_list,
    candidates.cause,
    candidates.age_band,
    candidates.deaths,
    true as is_whole,
    items.item_id,
    coalesce(items.needs, items.item_id) as needs
from candidates
inner join items using (item_id)
anti join barred_cuts
    on
        candidates.cause_id = barred_cuts.cause_id
        and candidates.age_band != barred_cuts.cut
        and candidates.age >= barred_cuts.age
        and candidates.age_end <= barred_cuts.age_end
where
    not items.is_barred
    and candidates.cause_id not in (
        select totals.item_id from items as totals
        where totals.is_barred
    )
