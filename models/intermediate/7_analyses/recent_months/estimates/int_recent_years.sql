-- What each year's monthly results take from the latest yearly table: its age groups, births, figures and
-- correction of the oldest ages. And why they need care: that table's counts are in doubt or have a caution,
-- or the population has moved too far from it, by a tenth in all or a fifth in a broad band of ages.
with years as (
    select * from {{ ref('int_timeline_years') }}
    where ages is not null
),

tabled as (
    select * from years
    where table_id is not null
),

grid as (
    select * from {{ ref('int_projected_populations') }}
),

-- A projected population keeps the correction of the year that it comes from.
corrections as (
    select
        grid.timeline_id,
        grid.year,
        last_value(if(grid.has_own_population, corrections.ratios, null) ignore nulls) over so_far as ratios,
        last_value(if(grid.has_own_population, corrections.ratios, null) ignore nulls) over earlier as ratios_before,
        if(grid.vintage is null, null, {{ vintage_class('grid.vintage') }}) as basis,
        basis != last_value(basis ignore nulls) over earlier as has_new_vintage
    from grid
    left join {{ ref('int_corrections') }} as corrections
        on grid.year || '_' || grid.timeline_id = corrections.series_id
    where grid.age >= 0 and grid.age_end = 200
    window
        so_far as (partition by grid.timeline_id order by grid.year),
        earlier as (so_far rows between unbounded preceding and 1 preceding)
),

bands as (
    select
        timeline_id,
        year,
        {{ broad_band('age') }} as band,
        sum(population) as people,
        sum(population) filter (where age = 0) as infants
    from grid
    group by all
),

moves as (
    select
        bands.timeline_id,
        bands.year,
        years.year as table_year,
        max(years.births_at_risk / nullif(base.infants, 0)) as births_per_infant,
        abs(sum(bands.people - base.people)) > 0.1 * sum(base.people)
        or bool_or(abs(bands.people - base.people) > 0.2 * base.people + 100) as has_moved
    from bands
    asof inner join years on bands.timeline_id = years.timeline_id and bands.year >= years.year
    inner join bands as base
        on years.timeline_id = base.timeline_id and years.year = base.year and bands.band = base.band
    group by all
)

select
    moves.* exclude (has_moved),
    latest.table_id,
    latest.ages,
    latest.separation_factor,
    latest.own_weight,
    latest.expected_error,
    {% for column in ['ex', 'direct_ex'] %}
        latest.{{ column }} as table_{{ column }},
        coalesce(previous.{{ column }}, latest.{{ column }}) as {{ column }}_before,
    {% endfor %}
    corrections.ratios,
    coalesce(corrections.ratios_before, corrections.ratios) as ratios_before,
    corrections.ratios is not null or corrections.has_new_vintage is not true as is_comparable,
    latest.caution as of_table,
    if(latest.is_doubtful, format('It rests on the counts of {}, which are in doubt.', latest.year), null) as of_counts,
    latest.input_caution as of_input,
    if(moves.has_moved, format('Its population is far from that of {}: check it.', latest.year), null) as of_population
from moves
inner join corrections using (timeline_id, year)
inner join years as latest on moves.timeline_id = latest.timeline_id and moves.table_year = latest.year
asof left join tabled as previous on moves.timeline_id = previous.timeline_id and moves.year > previous.year
