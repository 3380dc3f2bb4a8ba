-- Each Census vintage re-estimates the old. This is its population from 65, by five-year group
-- to 85+. `level` is for July 2020, the one date that all recent vintages cover: the vintage's
-- estimate over Vintage 2020's: from the input if it has both, and else as shipped. A vintage that is not
-- shipped is set against the shipped population, if it is near enough to be of the same people.
with populations as (
    select * from {{ ref('int_populations') }}
    where age >= 65 and edition_basis != 'bridged' and not is_stale
),

keys as (
    select * from {{ ref('int_series_keys') }}
    where year_from = year_to
),

shipped as (
    select
        *,
        2020 as year
    from {{ ref('vintage_levels') }}
    where {{ setting('shipped_ratios') }}
),

editions as (
    select
        keys.year_to as year,
        keys.area_key,
        keys.sex,
        keys.population_group,
        populations.assumed_vintage as vintage,
        populations.edition,
        {{ old_age_group('populations.age') }} as age,
        sum(populations.value) as population,
        sum(populations.age_end - populations.age) as years_covered
    from populations
    inner join keys on populations.series_id = keys.series_id
    group by all
),

supplied as (
    select * exclude (edition, years_covered)
    from editions
    where years_covered = if(age = 85, 115, 5) and population > 0
    qualify row_number() over (partition by year, area_key, sex, population_group, vintage, age order by edition) = 1
),

combined as (
    select * from supplied
    full outer join shipped using (year, area_key, sex, population_group, vintage, age)
),

scaled as (
    select
        *,
        population / max(population) filter (where vintage = 2020) over same_people as given_level,
        population * max(level_per_million) over same_people / 1e6 as new_level
    from combined
    window same_people as (partition by year, area_key, sex, population_group, age)
)

select
    year,
    area_key,
    sex,
    population_group,
    vintage,
    age,
    population,
    if(year = 2020, coalesce(given_level, level, if(new_level between 0.7 and 1.3, new_level, null)), null) as level
from scaled
