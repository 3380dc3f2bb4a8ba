-- What a cell would hold under the standard schedule, given the population at its ages, at the level of its own
-- source. This gives hidden cells their age pattern. Ages with no population take the schedule's own age structure.
with areas as (
    select * from {{ ref('int_areas') }}
),

populations as (
    select * from {{ ref('int_populations') }}
),

-- Peers count the same thing in all areas of a type. One cause has fewer deaths, so its peers are of all areas, groups
-- and years. Protected ones have their own, or the estimate of a public count would give theirs back.
sources as (
    select
        sources.*,
        if(cause = 'all', concat_ws(' ', year_from, year_to, areas.area_type, population_group), '') as alike,
        {{ is_protected('series_id') }} or (month > 0 and {{ is_marked('series_id', 'protected months') }})
            as is_protected,
        source_id in (
            select hidden.source_id from {{ ref('int_cells') }} as hidden
            where not hidden.is_known
        ) as hides
    from {{ ref('int_sources') }} as sources
    inner join areas on sources.area_key = areas.area_key
    where measure != 'population'
),

peers as (
    select
        *,
        {{ hash_of(count_keys() ~ ', sex, alike, is_protected') }} as peers_id
    from sources
    qualify bool_or(hides) over (partition by peers_id)
),

cells as (
    select
        cells.*,
        peers.* exclude (source_id, file_and_line)
    from {{ ref('int_cells') }} as cells
    inner join peers on cells.source_id = peers.source_id
),

-- The fullest population, from the earliest vintage that is not stale: the nearest to the year.
editions as (
    select
        populations.series_id,
        populations.edition,
        series.sex
    from populations
    inner join (select distinct series_id, sex from peers) as series using (series_id)  -- noqa: LT09, ST05
    group by populations.series_id, populations.edition, series.sex
    qualify row_number() over (
            partition by populations.series_id
            order by
                sum(least(populations.age_end, 86) - least(populations.age, 86)) desc,
                bool_or(populations.is_stale),
                populations.edition
        ) = 1
),

age_groups as (
    select
        populations.series_id,
        populations.age,
        populations.age_end,
        populations.value,
        editions.sex
    from populations
    inner join editions using (series_id, edition)
    union all
    select
        series_id,
        0 as age,
        200 as age_end,
        max(lower) as value,
        sex
    from {{ ref('int_observations') }}
    anti join editions using (series_id)
    where measure = 'population' and not is_by_age
    group by series_id, sex
),

{{ standard_ages('standard') }},

{{ with_standard('groups', 'age_groups', 'standard') }},

{{ with_standard('spans', '(select distinct measure, series_id, sex, age, age_end from cells)', 'standard') }},

-- People for each year that the schedule's cohort lives.
densities as (
    select
        *,
        value / nullif(years_from - years_to, 0) as density
    from groups
),

overall as (
    select
        series_id,
        sum(value) / sum(years_from - years_to) as density
    from groups
    group by series_id
),

peopled as (
    select
        spans.measure,
        spans.series_id,
        spans.age,
        spans.age_end,
        sum(
            densities.density * case
                when spans.measure like '%deaths'
                    then least(spans.alive_from, densities.alive_from) - greatest(spans.alive_to, densities.alive_to)
                else least(spans.years_from, densities.years_from) - greatest(spans.years_to, densities.years_to)
            end
        ) as expected
    from spans
    inner join densities
        on spans.series_id = densities.series_id and spans.age < densities.age_end and spans.age_end > densities.age
    group by all
    having
        sum(least(spans.age_end, densities.age_end) - greatest(spans.age, densities.age))
        = spans.age_end - greatest(spans.age, 0)
),

at_standard_level as (
    select
        cells.*,
        overall.density is not null as has_population,
        if(cells.month = 0, 1, 1 / 12) * coalesce(
            peopled.expected,
            coalesce(overall.density, 1)
            * if(measure like '%deaths', spans.alive_from - spans.alive_to, spans.years_from - spans.years_to)
        ) as expected
    from cells
    inner join spans using (measure, series_id, age, age_end)
    left join peopled using (measure, series_id, age, age_end)
    left join overall using (series_id)
),

sums as (
    select
        source_id,
        peers_id,
        cause,
        has_population,
        sum(expected) as all_ages,
        sum(lower + least(upper - lower, greatest(lower, 1))) filter (where is_observed) as counted,
        sum(expected) filter (where is_observed) as due
    from at_standard_level
    where age_end > 0
    group by all
),

-- The source's own level is drawn by ten deaths to the schedule's, or for one cause to that of its peers.
-- With no population, it rests on the counts.
levels as (
    select
        source_id,
        all_ages,
        if(has_population, 10, 1e-3) as weight,
        if(cause = 'all', 1, (sum(counted) over in_peers + 1) / (sum(due) over in_peers + 1)) as usual,
        (counted + weight) / (due + weight / usual) as level
    from sums
    window in_peers as (partition by peers_id, has_population)
)

select
    cells.cell_id,
    cells.cause,
    hash(cells.peers_id, cells.age, cells.age_end) as pool_id,
    -- About one death in ten thousand has no stated age.
    greatest(coalesce(levels.level, 1) * if(cells.age_end = 0, 1e-4 * levels.all_ages, cells.expected), 1e-6)
        as expected
from at_standard_level as cells
left join levels on cells.source_id = levels.source_id
