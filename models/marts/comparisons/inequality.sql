-- The slope index of inequality of each ordered grouping: the regression of life expectancy at birth
-- on the middle of each region's share of the population, weighted by that share. It rests on the
-- preferred tables as they are published. Such regions are never modelled, so those are of direct counts.
with tables as (
    select * from {{ ref('int_built_tables') }}
    where grouping_order is not null and is_preferred
),

expectancies as (
    select * from {{ ref('life_expectancy') }}
    where age = 0
),

groupings as (
    select
        grouping,
        count(*) as region_count
    from {{ ref('int_areas') }}
    group by grouping
),

shares as (
    select
        tables.*,
        expectancies.ex,
        expectancies.se_ex,
        {{ total_variance('expectancies') }} as variance,
        tables.person_years / sum(tables.person_years) over whole as share
    from tables
    inner join expectancies using (table_id)
    inner join groupings using (grouping)
    window whole as (partition by tables.grouping, tables.period, tables.sex, tables.population_group)
    qualify count(*) over whole = groupings.region_count and groupings.region_count > 1
),

-- The weighted mean of the places is a half.
places as (
    select
        *,
        sum(share) over (partition by grouping, period, sex, population_group order by grouping_order)
        - share / 2 - 0.5 as place
    from shares
)

select
    grouping,
    year,
    period,
    sex,
    population_group,
    bool_or(is_provisional) as is_provisional,
    bool_or(is_synthetic) as is_synthetic,
    count(*)::integer as region_count,
    arg_min(ex, grouping_order) as first_ex,
    arg_max(ex, grouping_order) as last_ex,
    sum(share * place * ex) / sum(share * place * place) as slope_index,
    sqrt(sum(pow(share * place * se_ex, 2))) / sum(share * place * place) as se_slope_index,
    {{ interval_95('slope_index', 'slope_index', 'se_slope_index') }},
    if(
        count(caution) = count(*) and min(caution) = max(caution),
        min(caution),
        string_agg(area_name || ': ' || caution, ' ' order by grouping_order)
    ) as caution,
    last_ex - first_ex as gap,
    {{ z_95() }} * sqrt(arg_min(variance, grouping_order) + arg_max(variance, grouping_order)) as gap_margin
from places
group by grouping, year, period, sex, population_group
