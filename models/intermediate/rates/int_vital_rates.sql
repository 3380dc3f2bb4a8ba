-- Beers' formula splits five-year groups into single ages: population from birth, deaths from 5.
-- A count that comes out zero or negative is interpolated, never from infant deaths.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_reason is null
),

age_groups as (
    select * from {{ ref('int_age_groups') }}
),

deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
    where age between 1 and 4
),

default_shares as (
    select * from {{ ref('childhood_death_shares') }}
),

childhood_cells as (
    select
        deaths.*,
        series.period,
        series.sex
    from deaths
    inner join series on deaths.series_id = series.series_id
),

-- The pattern at ages 1-4 over all areas that give it, if they have enough deaths to show one.
observed_shares as (
    select
        period,
        sex,
        age,
        sum(deaths) as share
    from childhood_cells
    where age_end = age + 1
    group by period, sex, age
    qualify count_if(share >= 100) over (partition by period, sex) = 4
),

childhood_shares as (
    select
        cells.series_id,
        default_shares.age,
        cells.age as group_age,
        cells.deaths as group_deaths,
        cells.age_end > cells.age + 1 as is_split,
        coalesce(observed_shares.share, default_shares.share) as share
    from childhood_cells as cells
    inner join default_shares on cells.age <= default_shares.age and cells.age_end > default_shares.age
    left join observed_shares
        on
            cells.period = observed_shares.period
            and cells.sex = observed_shares.sex
            and default_shares.age = observed_shares.age
),

childhood as (
    select
        series_id,
        age,
        is_split,
        -- Dividing first leaves a count that is not split exactly as it is.
        group_deaths * (share / sum(share) over (partition by series_id, group_age)) as deaths
    from childhood_shares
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
),

single_ages as (
    select
        graduated.series_id,
        graduated.age,
        graduated.population as graduated_population,
        coalesce(childhood.is_split, false) as is_split,
        if(graduated.age = 0, 0, coalesce(childhood.deaths, graduated.deaths)) as graduated_deaths
    from graduated
    left join childhood on graduated.series_id = childhood.series_id and graduated.age = childhood.age
    where graduated.age < 100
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
