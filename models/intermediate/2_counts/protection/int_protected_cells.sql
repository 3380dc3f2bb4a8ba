-- The counts of deaths of each protected series, with ages 1 to 4 as one, and those of the population's open
-- group. Each has its key, and the deaths that the standard schedule expects of its population.
-- `years` is about what one more death there takes from life expectancy.
with counts as (
    select
        counts.*,
        keys.sex,
        greatest(max(age) filter (where measure = 'population') over (partition by series_id), 85) as open_age
    from {{ ref('int_counts') }} as counts
    inner join {{ ref('int_series_keys') }} as keys using (series_id)
    where {{ is_protected('series_id') }}
),

cells as (
    select
        counts.measure,
        counts.series_id,
        counts.sex,
        min(counts.age) as age,
        max(counts.age_end) as age_end,
        sum(counts.value) as deaths,
        sum(counts.cell_key)::bigint as cell_key
    from counts
    where counts.measure like '%deaths'
    group by
        counts.measure, counts.series_id, counts.sex,
        if(counts.age between 1 and 4, 1, least(counts.age, if(counts.measure = 'deaths', counts.open_age, 200)))
),

-- No series of fewer people could be large.
people as (
    select * from counts
    where measure = 'population' and age >= 0
    qualify sum(value) over (partition by series_id) > 50000
),

{{ split_on_grid(
    'split', 'people', '(select distinct series_id, sex, age, age_end from cells where age >= 0)', 'series_id'
) }},

exposures as (
    select
        series_id,
        grid_age as age,
        grid_age_end as age_end,
        sum(share * value) as population
    from split
    group by all
)

select
    cells.* exclude (sex),
    exposures.population * (grid.alive_from - grid.alive_to) / (grid.years_from - grid.years_to) as expected,
    (least(age_end, 101) - age) * (grid.years_from + grid.years_to) / 200000 / nullif(exposures.population, 0) as years
from cells
left join exposures using (series_id, age, age_end)
left join standard_grid as grid using (series_id, age, age_end)
