-- A population that repeats an earlier year's is projected from that year by cohort, for at most three
-- years. Where a later year's is known, the projection is bent to meet it: `later_weight` of it is then
-- on that year's Census vintage.
with keys as (
    select * from {{ ref('int_series_keys') }}
    where year_from = year_to
),

counts as not materialized (
    select
        counts.*,
        keys.year_to as year,
        keys.sex,
        hash({{ to_hash('keys.area_key') }}, keys.sex, keys.population_group, counts.edition) as line_id
    from (
        select * from {{ ref('int_population_vintages') }}
        union all by name
        select * from {{ ref('int_summed_counts') }}
        where measure = 'deaths' and age >= 0 and {{ is_for_tables() }}
    ) as counts
    inner join keys on counts.series_id = keys.series_id
),

repeats as (
    select * from counts
    where is_stale and measure = 'population' and year - vintage <= 3
),

cells as (
    select * from counts
    semi join repeats using (line_id)
),

edges as (
    select distinct
        line_id,
        sex,
        unnest([0, age, if(age_end < 200, age_end, age)]) as age
    from cells
    semi join repeats using (series_id, measure, edition)
),

grid as (
    select
        *,
        lead(age, 1, 200) over (partition by line_id order by age) as age_end
    from edges
    where age not between 2 and 4 and age <= 85
    qualify count(*) over (partition by line_id) > 3
),

{{ years_on_grid('known', 'cells', 'grid', 'line_id') }},

years as (
    select
        line_id,
        unnest(generate_series(min(least(year, if(is_stale, vintage, null))), max(year)))::integer as year
    from cells
    group by line_id
),

yearly as (
    select * from years
    inner join grid using (line_id)
    left join known using (line_id, year, age)
),

{{ projected_populations('projected', 'yearly', 'line_id') }},

bent as (
    select
        line_id,
        year,
        age,
        first_value(
            if(
                yearly.population is null,
                null,
                struct_pack(year, yearly.vintage, miss := yearly.population / projected.expected_population)
            ) ignore nulls
        ) over (partition by line_id, age order by year rows between 1 following and 3 following) as later,
        projected.years_projected / (projected.years_projected + (later).year - year) as later_weight,
        projected.population * coalesce(pow((later).miss, later_weight), 1) as people
    from yearly
    inner join projected using (line_id, year, age)
    qualify projected.years_projected > 0 and isfinite(people)
),

growths as (
    select
        repeats.series_id,
        repeats.edition,
        repeats.age,
        bent.people / sum(repeats.value) over (partition by repeats.series_id, repeats.edition, bent.age) as growth,
        bent.later_weight,
        (bent.later).vintage as later_vintage
    from repeats
    inner join grid on repeats.line_id = grid.line_id and repeats.age >= grid.age and repeats.age_end <= grid.age_end
    inner join bent on grid.line_id = bent.line_id and repeats.year = bent.year and grid.age = bent.age
    qualify isfinite(growth) and sum(repeats.age_end - repeats.age) over (
            partition by repeats.series_id, repeats.edition, bent.age
        ) = grid.age_end - grid.age
)

select
    populations.* replace (
        {% for column in ['value', 'lower', 'upper', 'imputed'] %}
            populations.{{ column }} * growths.growth as {{ column }},
        {% endfor %}
        false as is_stale
    ),
    growths.later_weight,
    growths.later_vintage
from {{ ref('int_population_vintages') }} as populations
inner join growths using (series_id, edition, age)
