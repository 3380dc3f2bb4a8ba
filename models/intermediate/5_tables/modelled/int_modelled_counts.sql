-- What the model sees of each series: its own age groups, with no population where counts are
-- missing. A hidden count enters by its bounds. Where those are too wide to tell much, its estimate
-- enters instead, counting for less.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where is_fitted
),

cells as (
    select * from ({{ age_groups_and_gaps() }}) as groups
    semi join plan using (series_id)
),

{{ abridged_groups(
    'grouped', 'cells', ['deaths', 'variance', 'population', 'imputed_population'], {'is_missing': 'bool_or'}
) }},

counts as (
    select * from {{ ref('int_table_counts') }}
    where (measure = 'deaths' and variance > 0) or (measure = 'population' and is_other_vintage and age_end = 200)
),

hidden as (
    select
        grouped.series_id,
        grouped.age,
        sum((counts.value - counts.lower) * adjusted.deaths / counts.value) as room_below,
        sum((counts.upper - counts.value) * adjusted.deaths / counts.value) as room_above
    from counts
    inner join {{ ref('int_deaths_adjusted') }} as adjusted using (series_id, age)
    inner join
        grouped
        on counts.series_id = grouped.series_id and counts.age between grouped.age and grouped.age_end - 1
    where counts.measure = 'deaths' and counts.value > 0 and not adjusted.is_linked
    group by all
    having room_below + room_above < 40
),

weighed as (
    select
        grouped.*,
        hidden.room_below,
        hidden.room_above,
        case
            when grouped.is_missing then 0
            when hidden.age is not null or grouped.population = 0 then 1
            else {{ certainty(
                'grouped.deaths',
                'greatest(grouped.variance - pow(grouped.deaths * grouped.imputed_population / grouped.population / 4, 2), 0)'
            ) }}
        end as weight,
        grouped.age_end = 200 and grouped.series_id in (
            select counts.series_id from counts
            where counts.measure = 'population'
        ) as is_of_other_vintage
    from grouped
    left join hidden using (series_id, age)
)

select
    series_id,
    age,
    age_end,
    is_missing,
    coalesce(population, 0) as people,
    coalesce(deaths * weight, 0) as deaths,
    coalesce(round(deaths - room_below) * weight, deaths * weight, 0) as lower,
    coalesce(round(deaths + room_above) * weight, deaths * weight, 0) as upper,
    coalesce(population * weight, 0) as population,
    -- Census vintages differ by about 5% in the oldest population.
    greatest(if(population > 0, imputed_population / population / 4, 0), if(is_of_other_vintage, 0.05, 0))
        as population_error
from weighed
