-- Beers' formula splits five-year groups into single ages: population from birth, deaths from 5.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null
),

age_groups as (
    select * from {{ ref('int_five_year_counts') }}
),

childhood as (
    select * from {{ ref('int_childhood_deaths') }}
),

early_deaths as (
    select
        series_id,
        sum(deaths) as deaths_2_to_4
    from childhood
    where age >= 2
    group by all
),

five_year_groups as (
    select
        age_groups.series_id,
        age_groups.age // 5 as group_number,
        sum(age_groups.deaths) as deaths,
        sum(age_groups.population) as population
    from age_groups
    inner join series on age_groups.series_id = series.series_id
    -- 100+ serves as one more group; 85+ is too wide to.
    where age_groups.age < 85 or series.open_age = 100
    group by all
),

grouped_lists as (
    select
        series_id,
        list(deaths order by group_number) as deaths,
        list(population order by group_number) as population
    from five_year_groups
    group by all
),

graduated as (
    select
        lists.series_id,
        unnest(range(5 * len(lists.deaths)))::integer as age,
        unnest(beers_deaths(lists.deaths, early_deaths.deaths_2_to_4)) as deaths,
        unnest(beers(lists.population, series.is_as_published)) as population
    from grouped_lists as lists
    inner join early_deaths on lists.series_id = early_deaths.series_id
    inner join series on lists.series_id = series.series_id
)

select
    graduated.series_id,
    graduated.age,
    graduated.population as graduated_population,
    coalesce(childhood.is_split, false) as is_split,
    if(graduated.age = 0, 0, coalesce(childhood.deaths, graduated.deaths)) as graduated_deaths
from graduated
left join childhood on graduated.series_id = childhood.series_id and graduated.age = childhood.age
where graduated.age < 100
