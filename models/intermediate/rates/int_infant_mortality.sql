-- The probability of dying in the first year, by birth cohort: a share f of the year's infant
-- deaths belongs to the births of the year before.
with series as (
    select * from {{ ref('int_counted_series') }}
    where skip_reason is null
),

keys as (
    select * from {{ ref('int_series_keys') }}
),

counts as (
    select * from {{ ref('int_counts') }}
),

infant_deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
    where age = 0 and age_end = 1
),

national_factors as (
    select * from {{ ref('national_infant_factors') }}
),

infant_figures as (
    select
        keys.*,
        max(counts.value) filter (where counts.measure = 'separation_factor') as separation_factor,
        max(counts.value) filter (where counts.measure = 'linked_births') as linked_births,
        coalesce(linked_births, max(counts.value) filter (where counts.measure = 'births')) as births,
        max(counts.value) filter (where counts.measure = 'population') as population
    from counts
    inner join keys on counts.series_id = keys.series_id
    where counts.age = 0 and counts.age_end = 1
    group by all
),

births as (
    select * from infant_figures
    where births > 0
),

sex_shares as (
    select
        area_key,
        population_group,
        sex,
        year_to,
        births / sum(births) over pair as share
    from births
    where sex != 'total'
    window pair as (partition by area_key, population_group, year_from, year_to)
    qualify count(*) over pair = 2
),

years as (
    select distinct
        year_to,
        population_group
    from keys
),

-- The published national figures of the nearest year: the group's own, else those of all groups.
national as (
    select
        years.year_to,
        national_factors.sex,
        years.population_group,
        national_factors.separation_factor,
        national_factors.share_of_births
    from years
    inner join national_factors on national_factors.population_group in (years.population_group, 'all')
    qualify row_number() over (
            partition by years.year_to, national_factors.sex, years.population_group
            order by national_factors.population_group = 'all', abs(national_factors.year - years.year_to)
        ) = 1
),

split_births as (
    select
        births.year_from,
        births.year_to,
        births.area_key,
        national.sex,
        births.population_group,
        births.births * coalesce(sex_shares.share, national.share_of_births) as births,
        if(sex_shares.share is null, 'national_sex_ratio', 'area_sex_ratio') as births_source
    from births
    inner join national
        on births.year_to = national.year_to and births.population_group = national.population_group
    left join sex_shares
        on
            births.area_key = sex_shares.area_key
            and births.population_group = sex_shares.population_group
            and national.sex = sex_shares.sex
    where births.sex = 'total' and national.sex != 'total'
    qualify row_number() over (
            partition by births.series_id, national.sex
            order by abs(sex_shares.year_to - births.year_to), sex_shares.year_to, sex_shares.share
        ) = 1
),

all_births as (
    select
        *,
        'supplied' as births_source
    from births
    union all by name
    select * from split_births
),

cohorts as (
    select
        {{ series_id() }} as series_id,
        {{ series_id('(year_from + 1)', '(year_to + 1)') }} as next_series_id,
        arg_min(births, births_source != 'supplied') as births,
        arg_min(births_source, births_source != 'supplied') as births_source
    from all_births
    group by all
),

inputs as (
    select
        series.series_id,
        infant_deaths.deaths,
        coalesce(own.separation_factor, nation.separation_factor, national.separation_factor) as separation_factor,
        own.separation_factor is not null as has_own_factor,
        current_cohort.births is not null as has_births,
        previous_cohort.births is not null as has_previous_births,
        coalesce(current_cohort.births_source, 'population') as births_source,
        coalesce(current_cohort.births, own.population) as births,
        case when has_births then previous_cohort.births end as previous_births
    from series
    inner join infant_deaths on series.series_id = infant_deaths.series_id
    inner join national
        on
            series.year_to = national.year_to
            and series.sex = national.sex
            and series.population_group = national.population_group
    left join infant_figures as own on series.series_id = own.series_id
    left join infant_figures as nation
        on nation.series_id = {{ series_id(
            'series.year_from', 'series.year_to', "'00'", 'series.sex', 'series.population_group'
        ) }}
    left join cohorts as current_cohort on series.series_id = current_cohort.series_id
    left join cohorts as previous_cohort on series.series_id = previous_cohort.next_series_id
),

probabilities as (
    select
        *,
        deaths * ((1 - separation_factor) / births + separation_factor / coalesce(previous_births, births)) as qx
    from inputs
    where births > 0
)

select
    series_id,
    qx,
    separation_factor,
    deaths,
    has_births,
    has_previous_births,
    has_own_factor,
    births_source
from probabilities
-- More infant deaths than births, as a tiny area may have, leave no cohort to follow.
where qx < 1
