-- Deaths that reach no table, of their own area or of any sum, as a share of the deaths given for
-- that period and type of area; and deaths that reach their state but no county. A share that
-- would give a small count back is only bounded.
with recursive keys as (
    select * from {{ ref('int_series_keys') }}
),

areas as (
    select * from {{ ref('int_areas') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

regions as (
    select * from {{ ref('int_regions') }}
),

totals as (
    select
        series_id,
        sum(value) as deaths
    from {{ ref('int_counts') }}
    where measure = 'deaths' and not {{ has_too_few_deaths('series_id') }}
    group by series_id
),

reached as (
    select series_id from {{ ref('int_tables') }}
    where is_built
    union
    select memberships.member_series_id from memberships
    inner join reached on memberships.series_id = reached.series_id
),

given as (
    select
        {{ period('keys.year_from', 'keys.year_to') }} as period,
        areas.*,
        totals.deaths,
        keys.series_id in (select reached.series_id from reached) as is_reached
    from keys
    inner join totals on keys.series_id = totals.series_id
    inner join areas on keys.area_key = areas.area_key
    where keys.has_death_file and keys.area_key not in (select regions.region_key from regions)
    -- Each death once: the sexes if they are given, and the groups only if all races are not.
    qualify dense_rank() over (
            partition by period, keys.area_key
            order by keys.population_group != 'all', keys.sex = 'total'
        ) = 1
),

shares as (
    select
        'deaths_without_table' as kind,
        period,
        area_type as scope,
        sum(deaths) as whole,
        sum(deaths) filter (where not is_reached) as part,
        list(distinct area_name order by area_name) filter (where not is_reached and deaths > 0) as names
    from given
    group by period, area_type
    union all
    select
        'unknown_county' as kind,
        given.period,
        states.area_name as scope,
        sum(given.deaths) as whole,
        sum(given.deaths) filter (where {{ is_unknown_county('given.area_key') }}) as part,
        [] as names
    from given
    inner join areas as states on given.parent_area_key = states.area_key
    where given.area_type = 'county'
    group by given.period, states.area_name
),

worded as (
    select
        *,
        case
            when part = whole then 'All'
            when {{ is_strict() }} then 'Some'
            when whole <= 2 * {{ setting('min_count') }} or whole - part < {{ setting('min_count') }} then 'Some'
            when part < greatest({{ setting('min_count') }}, whole / 100)
                then format('Under {:.0f}%', ceil(greatest(100 * {{ setting('min_count') }} / whole, 1)))
            else format('{:.0f}%', 100 * part / whole)
        end as share
    from shares
    where part > 0
)

select
    kind,
    if(
        kind = 'unknown_county',
        format(
            '{} of the deaths given by county for {} in {} are of an unknown county. They count towards the state, '
            || 'and towards no county.', share, scope, period
        ),
        format(
            '{} of the deaths given by {} for {} reach no table: those of {}{}. The coverage mart says why.',
            share, replace(scope, 'custom', 'custom area'), period, array_to_string(names[:3], '; '),
            if(len(names) > 3, format(' and {:,} more areas', len(names) - 3), '')
        )
    ) as message
from worded
