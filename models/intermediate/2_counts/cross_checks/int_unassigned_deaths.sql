-- Series that probably lack some of their deaths, because the input gives those deaths to no sex,
-- group or known area, or to an area that has no population and is spelled almost like theirs.
-- A sum lacks what its members do.
with series as (
    select * from {{ ref('int_counted_series') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

deaths as (
    select
        series_id,
        sum(value) as deaths,
        sum(upper) filter (where isfinite(upper)) as most,
        sum(age_end - age) filter (where age >= 0) = 200 as has_every_age
    from {{ ref('int_counts') }}
    where measure = 'deaths'
    group by series_id
),

keys as (
    select * from {{ ref('int_series_keys') }}
),

files as (
    select * from {{ ref('stg_files') }}
    where is_records
),

regions as (
    select * from {{ ref('int_regions') }}
),

{% set unknown = '(unk|unknown|not stated|unknown or not stated|unstated|missing|unassigned)' %}
unknowns as (
    select distinct area_key from keys
    where {{ is_unknown_county('area_key') }} or regexp_full_match(lower(area_key), 'custom:{{ unknown }}')
),

-- What a whole has beyond the most that its members can hold.
remainders as (
    select
        memberships.member_series_id as series_id,
        if(memberships.step = 'sexes', 'unknown_sex', 'unknown_area') as kind,
        1 - sum(parts.most) over whole / wholes.deaths as share
    from memberships
    inner join series as wholes on memberships.series_id = wholes.series_id
    inner join series as members on memberships.member_series_id = members.series_id
    inner join deaths as parts on memberships.member_series_id = parts.series_id
    where
        memberships.step in ('sexes', 'states')
        and wholes.deaths > 0
        and parts.has_every_age
        and wholes.is_provisional = members.is_provisional
    window whole as (partition by memberships.step, memberships.series_id)
    qualify count(*) over whole = memberships.member_count
),

-- Some areas make no whole, so the deaths of an unknown one are set against theirs. One that names
-- no state belongs with the smallest kind of area.
unknown_peers as (
    select
        keys.series_id as unknown_id,
        peers.series_id,
        peers.deaths,
        if({{ is_unknown_county('keys.area_key') }}, 'unknown_area', 'unknown_place') as kind
    from keys
    inner join series as peers using (year_from, year_to, sex, population_group)
    where
        keys.area_key in (select unknowns.area_key from unknowns)
        and peers.skip_code is null
        and peers.area_key not in (select regions.region_key from regions)
        and (kind = 'unknown_place' or (peers.area_type = 'county' and peers.parent_area_key = left(keys.area_key, 2)))
    qualify rank() over (
            partition by keys.series_id order by list_position(['custom', 'county', 'state', 'nation'], peers.area_type)
        ) = 1
),

unknown_areas as (
    select
        peers.series_id,
        peers.kind,
        deaths.deaths / (deaths.deaths + sum(peers.deaths) over (partition by peers.unknown_id)) as share
    from unknown_peers as peers
    inner join deaths on peers.unknown_id = deaths.series_id
    where deaths.deaths > 0
),

recorded as (
    select distinct series_id from {{ yearly_counts(['deaths']) }}
    where population_group != 'all' and file_id in (select files.file_id from files)
),

-- In records, the deaths that no group has are of an unknown one. Elsewhere they may be those of
-- people in no group that is given, who are allowed three times the others' death rate.
by_group as (
    select
        year_from,
        year_to,
        area_key,
        sex,
        list(series_id) filter (where population_group != 'all') as series_ids,
        sum(deaths) filter (where population_group = 'all') as everyone,
        sum(deaths) filter (where population_group != 'all') as grouped,
        coalesce(sum(deaths) filter (where regexp_full_match(lower(population_group), '{{ unknown }}')), 0) as unstated,
        if(
            bool_or(series_id in (select recorded.series_id from recorded)),
            1,
            sum(if(population_group != 'all' and deaths > 0, person_years, 0))
            / sum(person_years) filter (where population_group = 'all')
        ) as covered
    from keys
    left join deaths using (series_id)
    left join (select series_id, person_years from series) as people using (series_id)  -- noqa: LT09, ST05
    where not {{ is_unknown_county('area_key') }}
    group by year_from, year_to, area_key, sex
    having grouped > 0
),

unknown_groups as (
    select
        unnest(series_ids) as series_id,
        'unknown_group' as kind,
        greatest(
            unstated / greatest(everyone, grouped),
            if(everyone > 0 and covered > 0, 1 - (grouped - unstated) / everyone - 3 * (1 - least(covered, 1)), 0)
        ) as share
    from by_group
),

spellings as (
    select
        *,
        regexp_replace(lower(if(area_type = 'county', area_name, area_code)), ' (county|parish),', ',') as spelling
    from series
    where area_type in ('county', 'custom')
),

misspelled as (
    select
        named.series_id,
        'similar_name' as kind,
        sum(unplaced.deaths) / (sum(unplaced.deaths) + named.deaths) as share
    from spellings as unplaced
    inner join spellings as named using (period, sex, population_group)
    where
        unplaced.area_type = 'custom'
        and unplaced.deaths > 0
        and unplaced.person_years is null
        and named.skip_code is null
        and (named.area_type = 'custom' or unplaced.parent_area_key = named.parent_area_key)
        and damerau_levenshtein(unplaced.spelling, named.spelling) <= 1 + len(named.spelling) // 8
        and regexp_replace(unplaced.spelling, '\D', '', 'g') = regexp_replace(named.spelling, '\D', '', 'g')
        and len(named.spelling) > 3
        and unplaced.deaths < named.deaths / 2
    group by named.series_id, named.deaths
),

shares as (
    select * from remainders
    union all
    select * from unknown_areas
    union all
    select * from unknown_groups
    union all
    select * from misspelled
),

own as (
    select
        series_id,
        kind,
        max(share) as share
    from shares
    where share > 0
    group by series_id, kind
),

{% for step in ['states', 'areas', 'periods'] %}
    {% set before = 'after_' ~ loop.previtem if not loop.first else 'own' %}
    after_{{ step }} as (
        select * from {{ before }}
        union all
        select
            wholes.series_id,
            members.kind,
            sum(members.share * parts.deaths) / wholes.deaths as share
        from memberships
        inner join {{ before }} as members on memberships.member_series_id = members.series_id
        inner join series as parts on memberships.member_series_id = parts.series_id
        inner join series as wholes on memberships.series_id = wholes.series_id
        anti join {{ before }} as known on wholes.series_id = known.series_id and members.kind = known.kind
        where
            memberships.step = '{{ step }}' and wholes.is_summed and wholes.deaths > 0
            -- A state holds the deaths of its unknown county.
            and (memberships.step != 'states' or members.kind != 'unknown_area')
        group by wholes.series_id, wholes.deaths, members.kind
    ){{ ',' if not loop.last }}
{% endfor %}

-- Of a protected series, a caution would tell of a small count.
select after_periods.* from after_periods
left join deaths using (series_id)
where
    share > 0.03
    and (not {{ is_protected('series_id') }} or share * deaths.deaths >= {{ setting('min_count') }})
