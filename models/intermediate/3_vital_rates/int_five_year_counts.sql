-- The counts behind each complete table, in five-year groups or finer to 85+. Wider groups, and an
-- open group that starts earlier, are split along the standard schedule.
with series as (
    select * from {{ ref('int_series') }}
    where wants_complete_table and skip_code is null
),

age_groups as (
    select
        age_groups.*,
        series.sex,
        count_if(age_groups.age % 5 = 0 and age_groups.age <= 85) over (partition by series_id) < 18 as is_split
    from {{ ref('int_age_groups') }} as age_groups
    inner join series using (series_id)
),

standard as (
    {{ standard_rates() }}
),

gathered as (
    select
        series_id,
        sex,
        {{ age_groups() }} as counts
    from age_groups
    where is_split
    group by all
),

splits as (
    select
        gathered.series_id,
        split_groups(gathered.counts, standard.rates) as single
    from gathered
    inner join standard using (sex)
),

single_ages as (
    select
        series_id,
        unnest(range(101))::integer as single_age,
        unnest(single.deaths) as deaths,
        unnest(single.population) as population
    from splits
)

select
    series_id,
    age,
    deaths,
    population,
    is_split
from age_groups
where not is_split
union all
select
    series_id,
    if(single_age between 1 and 4, 1, least(single_age // 5 * 5, 85)) as age,
    sum(deaths) as deaths,
    sum(population) as population,
    true as is_split
from single_ages
group by all
