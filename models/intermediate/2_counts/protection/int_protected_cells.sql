-- The counts of deaths of each protected series, each with its key, and with the deaths that the standard
-- schedule expects of its population. `years` is about what one more death there takes from life expectancy.
with counts as (
    select
        counts.*,
        keys.sex
    from {{ ref('int_counts') }} as counts
    inner join {{ ref('int_series_keys') }} as keys using (series_id)
    where {{ is_protected('series_id') }}
),

deaths as (
    select
        counts.measure,
        counts.series_id,
        counts.sex,
        counts.age,
        counts.age_end,
        counts.value as deaths,
        sum(keys.cell_key)::bigint as cell_key
    from counts
    left join {{ ref('int_death_keys') }} as keys
        on
            counts.measure = keys.measure and counts.series_id = keys.series_id
            and keys.age between counts.age and counts.age_end - 1
    where counts.measure like '%deaths'
    group by all
),

-- No series of fewer people could be large.
people as (
    select * from counts
    where measure = 'population' and age >= 0
    qualify sum(value) over (partition by series_id) > 50000
),

{{ pieces_on_grid(
    'pieces', 'people', '(select distinct series_id, sex, age, age_end from deaths where age >= 0)', 'series_id'
) }},

exposures as (
    select
        series_id,
        grid_age as age,
        grid_age_end as age_end,
        sum(share * value) as population
    from pieces
    group by all
)

select
    deaths.* exclude (sex),
    exposures.population * (grid.alive_from - grid.alive_to) / (grid.years_from - grid.years_to) as expected,
    (least(age_end, 101) - age) * (grid.years_from + grid.years_to) / 200000 / nullif(exposures.population, 0) as years
from deaths
left join exposures using (series_id, age, age_end)
left join standard_grid as grid using (series_id, age, age_end)
