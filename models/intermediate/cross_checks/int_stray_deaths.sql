-- Series that probably lack some of their deaths, because the input gives those deaths to no sex,
-- to no known area, or to an area that has no population and is spelled almost like theirs.
with series as (
    select * from {{ ref('int_counted_series') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
    where step in ('sexes', 'states')
),

deaths as (
    select
        series_id,
        sum(value) as deaths,
        sum(upper) filter (where isfinite(upper)) as most
    from {{ ref('int_counts') }}
    where measure = 'deaths'
    group by series_id
),

keys as (
    select * from {{ ref('int_series_keys') }}
),

unknowns as (
    select distinct area_key from keys
    where
        {{ is_unknown_county('area_key') }}
        or regexp_full_match(lower(area_key), 'custom:(unk|unknown|not stated|unstated|missing|unassigned)')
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
    where wholes.deaths > 0 and wholes.is_provisional = members.is_provisional
    window whole as (partition by memberships.step, memberships.series_id)
    qualify count(*) over whole = memberships.member_count
),

-- Some areas make no whole, so the deaths of an unknown one are set against theirs.
unknown_areas as (
    select
        peers.series_id,
        'unknown_area' as kind,
        deaths.deaths / (deaths.deaths + sum(peers.deaths) over (partition by keys.series_id)) as share
    from keys
    inner join deaths on keys.series_id = deaths.series_id
    inner join series as peers using (year_from, year_to, sex, population_group)
    where
        deaths.deaths > 0
        and peers.skip_reason is null
        and if({{ is_unknown_county('keys.area_key') }}, left(keys.area_key, 2), 'custom')
        = if(peers.area_type = 'county', peers.parent_area_key, peers.area_type)
        and keys.area_key in (select unknowns.area_key from unknowns)
),

misspelled as (
    select
        named.series_id,
        'similar_name' as kind,
        sum(strays.deaths) / (sum(strays.deaths) + named.deaths) as share
    from series as strays
    inner join series as named using (period, sex, population_group, area_type)
    where
        strays.area_type = 'custom'
        and strays.deaths > 0
        and strays.person_years is null
        and named.skip_reason is null
        and damerau_levenshtein(lower(strays.area_code), lower(named.area_code)) <= 1 + len(named.area_code) // 8
        and regexp_replace(strays.area_code, '\D', '', 'g') = regexp_replace(named.area_code, '\D', '', 'g')
        and len(named.area_code) > 3
        and strays.deaths < named.deaths / 2
    group by named.series_id, named.deaths
),

strays as (
    select * from remainders
    union all
    select * from unknown_areas
    union all
    select * from misspelled
)

select
    series_id,
    kind,
    max(share) as share
from strays
where share > 0.03
group by series_id, kind
