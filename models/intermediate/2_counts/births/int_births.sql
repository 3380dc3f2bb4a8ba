-- The births of each series. Where only those of both sexes are given, they are split by the area's
-- sex ratio in the nearest year that has one, else by the nation's.
with counts as (
    select * from {{ ref('int_table_counts') }}
    where measure in ('births', 'linked_births') and age = 0 and age_end = 1
),

-- Births from the linked file replace the ordinary ones.
births as (
    select
        keys.*,
        arg_max(counts.value, counts.measure = 'linked_births') as births
    from counts
    inner join {{ ref('int_series_keys') }} as keys using (series_id)
    group by all
    having births > 0
),

national as (
    select * from {{ ref('int_national_infant_figures') }}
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
)

select
    {{ series_id() }} as series_id,
    {{ series_id('(year_from + 1)', '(year_to + 1)') }} as next_series_id,
    arg_min(births, births_source != 'supplied') as births,
    arg_min(births_source, births_source != 'supplied') as births_source
from all_births
group by all
