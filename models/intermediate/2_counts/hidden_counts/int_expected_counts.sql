-- What a cell would hold under the standard schedule, given the population at its ages. This gives
-- hidden cells their age pattern. Ages with no population take the schedule's own age structure.
with sources as (
    select
        *,
        {{ is_protected('series_id') }} as is_protected
    from {{ ref('int_sources') }}
    where measure != 'population'
),

areas as (
    select * from {{ ref('int_areas') }}
),

populations as (
    select * from {{ ref('int_populations') }}
),

{{ standard_ages('standard') }},

-- A pool is one age, sex, group and period over all areas of a type. Protected ones have their own, or the
-- estimate of a public count would give theirs back.
cells as (
    select
        cells.*,
        sources.measure,
        sources.series_id,
        sources.sex,
        hash(
            sources.measure, sources.year_from, sources.year_to, sources.sex, sources.population_group, areas.area_type,
            sources.is_protected
        ) as peers_id,
        hash(peers_id, cells.age, cells.age_end) as pool_id
    from {{ ref('int_cells') }} as cells
    inner join sources on cells.source_id = sources.source_id
    inner join areas on sources.area_key = areas.area_key
),

wanted as (
    select * from cells
    where peers_id in (
            select hidden.peers_id from cells as hidden
            where not hidden.is_known
        )
),

wanted_series as (
    select distinct
        series_id,
        sex
    from wanted
),

-- The fullest population, from the earliest vintage that is not stale: the nearest to the year.
editions as (
    select
        populations.series_id,
        populations.edition,
        series.sex
    from populations
    inner join wanted_series as series using (series_id)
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
        populations.*,
        editions.sex
    from populations
    inner join editions using (series_id, edition)
),

{{ with_standard('groups', 'age_groups', 'standard') }},

{{ with_standard('spans', 'wanted', 'standard') }},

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
        spans.cell_id,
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
    group by spans.cell_id, spans.age, spans.age_end
    having sum(least(spans.age_end, densities.age_end) - greatest(spans.age, densities.age)) = spans.age_end - spans.age
),

at_standard_level as (
    select
        spans.*,
        overall.density is not null as has_population,
        coalesce(
            peopled.expected,
            coalesce(overall.density, 1)
            * if(spans.measure like '%deaths', spans.alive_from - spans.alive_to, spans.years_from - spans.years_to)
        ) as expected
    from spans
    left join peopled on spans.cell_id = peopled.cell_id
    left join overall on spans.series_id = overall.series_id
),

-- The source's own level, drawn to the schedule's by ten deaths. Alone, it rests on the counts.
levels as (
    select
        source_id,
        sum(expected) as all_ages,
        if(any_value(has_population), 10, 1e-3) as weight,
        (sum(lower + least(upper - lower, greatest(lower, 1))) filter (where is_observed) + weight)
        / (sum(expected) filter (where is_observed) + weight) as level
    from at_standard_level
    where age >= 0
    group by source_id
)

select
    cells.cell_id,
    cells.pool_id,
    -- About one death in ten thousand has no stated age.
    greatest(coalesce(levels.level, 1) * if(cells.age = -1, 1e-4 * levels.all_ages, cells.expected), 1e-6) as expected
from at_standard_level as cells
inner join levels on cells.source_id = levels.source_id
