-- Areas are ranked among those of their own type and level, and regions within their grouping, 1
-- being the highest life expectancy: across the nation, and below the state also within their
-- parent area. Values are rounded to 1e-10 first, so that equal tables tie in every build. The
-- interval of a rank is simulated from the sampling error and the expected error, with draws that
-- are fixed by the table's id.
with life_expectancy as (
    select * from {{ ref('life_expectancy') }}
    where area_type != 'nation'
),

areas as (
    select * from {{ ref('areas') }}
),

scopes as (
    select
        areas.area_type,
        areas.area_code,
        areas.area_level,
        areas.grouping,
        'parent' as rank_scope,
        scopes.area_type as scope_area_type,
        scopes.area_code as scope_area_code,
        scopes.area_name as scope_area_name
    from areas
    inner join areas as scopes
        on areas.parent_area_type = scopes.area_type and areas.parent_area_code = scopes.area_code
    where scopes.area_type != 'nation'
    union all
    select
        areas.area_type,
        areas.area_code,
        areas.area_level,
        areas.grouping,
        'nation' as rank_scope,
        nation.area_type as scope_area_type,
        nation.area_code as scope_area_code,
        nation.area_name as scope_area_name
    from areas
    inner join areas as nation on nation.area_type = 'nation'
),

entries as (
    select
        life_expectancy.*,
        scopes.* exclude (area_type, area_code),
        round(life_expectancy.ex, 10) as rounded_ex,
        round(sqrt({{ total_variance('life_expectancy') }}), 10) as total_error,
        dense_rank() over (
            order by
                life_expectancy.area_type, life_expectancy.table_type, life_expectancy.period, life_expectancy.sex,
                life_expectancy.population_group, life_expectancy.age,
                coalesce(scopes.grouping, ' ' || scopes.area_level), scopes.scope_area_type, scopes.scope_area_code
        ) as field_id
    from life_expectancy
    inner join scopes using (area_type, area_code)
),

simulations as (
    select
        field_id,
        list(table_id order by table_id) as table_ids,
        rank_intervals(
            list(rounded_ex order by table_id),
            list(total_error order by table_id),
            list(md5_number_lower(table_id) order by table_id)
        ) as bounds
    from entries
    group by field_id
),

intervals as (
    select
        field_id,
        unnest(table_ids) as table_id,
        unnest(simulations.bounds.lower) as rank_lower,
        unnest(simulations.bounds.upper) as rank_upper
    from simulations
),

ranked as (
    select
        *,
        (rank() over (partition by field_id order by rounded_ex desc))::integer as rank,
        (count(*) over (partition by field_id))::integer as ranked_count
    from entries
)

select
    {{ table_keys('ranked') }},
    ranked.rank_scope,
    ranked.scope_area_code,
    ranked.scope_area_name,
    ranked.area_level,
    ranked.age,
    ranked.ex,
    ranked.se_ex,
    ranked.rank,
    ranked.ranked_count,
    least(intervals.rank_lower, ranked.rank) as rank_lower,
    greatest(intervals.rank_upper, ranked.rank) as rank_upper,
    4 * (ranked.rank - 1) // ranked.ranked_count + 1 as quartile,
    ranked.caution,
    ranked.grouping
from ranked
inner join intervals on ranked.field_id = intervals.field_id and ranked.table_id = intervals.table_id
