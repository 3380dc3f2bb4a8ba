-- The death rate at each single age. A graduated count that is zero or negative is first
-- interpolated, never from infant deaths.
with single_ages as (
    select * from {{ ref('int_beers_graduation') }}
),

positive as (
    select
        series_id,
        age,
        is_split,
        graduated_deaths <= 0 as is_deaths_interpolated,
        graduated_population <= 0 as is_population_interpolated,
        {{ interpolated('graduated_deaths', 'age', 'graduated_deaths > 0 or age = 0') }} as deaths,
        {{ interpolated('graduated_population', 'age', 'graduated_population > 0') }} as population
    from single_ages
    {{ neighbour_windows('series_id') }}
)

select
    *,
    deaths / population as vital_rate
from positive
where age > 0
