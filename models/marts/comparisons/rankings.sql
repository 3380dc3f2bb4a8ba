-- Areas are ranked among those of their own type and level, and regions within their grouping, 1
-- being the highest life expectancy: across the nation, and below the state also within their
-- parent area. Synthetic figures are ranked apart, and so are those off the official scale. Values
-- are rounded to 1e-10 first, so that equal tables tie in every build. The interval of a rank is
-- simulated from the sampling error and the expected error, with draws that are fixed by the table's id.
-- A figure that the cross-checks find over two years off takes no rank.
with life_expectancy as (
    select
        *,
        {{ fields_of('tables') }} as field,
        field = {{ field_of('tables') }} as is_own_field
    from {{ ref('life_expectancy') }} as tables
    where area_type != 'nation' and {{ series_of('table_id') }} not in (
            select findings.series_id from {{ ref('int_findings') }} as findings
            where findings.is_suspect
        )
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
        kinds.rank_scope,
        scopes.area_type as scope_area_type,
        scopes.area_code as scope_area_code,
        scopes.area_name as scope_area_name
    from areas
    cross join (values ('parent'), ('nation')) as kinds (rank_scope)
    inner join areas as scopes
        on
            scopes.area_type = if(kinds.rank_scope = 'nation', 'nation', nullif(areas.parent_area_type, 'nation'))
            and scopes.area_code = if(kinds.rank_scope = 'nation', '00', areas.parent_area_code)
),

entries as not materialized (
    select
        life_expectancy.*,
        scopes.* exclude (area_type, area_code),
        round(life_expectancy.ex, 10) as rounded_ex,
        round(sqrt({{ total_variance('life_expectancy') }}), 10) as total_error,
        hash(
            life_expectancy.area_type, life_expectancy.field, life_expectancy.period, life_expectancy.sex,
            life_expectancy.population_group, life_expectancy.age, life_expectancy.is_synthetic,
            life_expectancy.is_corrected,
            coalesce(scopes.grouping, ' ' || scopes.area_level), scopes.scope_area_type, scopes.scope_area_code
        ) as field_id
    from life_expectancy
    inner join scopes using (area_type, area_code)
),

fields as (
    select
        field_id,
        list(struct_pack(table_id, rounded_ex, total_error) order by table_id) as members
    from entries
    group by field_id
    having bool_or(is_own_field)
),

simulations as (
    select
        field_id,
        members,
        rank_intervals(
            list_transform(members, lambda member: member.rounded_ex),
            list_transform(members, lambda member: member.total_error),
            list_transform(members, lambda member: (md5_number(member.table_id) >> 64)::ubigint)
        ) as bounds
    from fields
),

intervals as (
    select
        field_id,
        unnest(members).table_id as table_id,
        unnest(members).rounded_ex as rounded_ex,
        unnest(simulations.bounds.lower) as rank_lower,
        unnest(simulations.bounds.upper) as rank_upper,
        len(members)::integer as ranked_count
    from simulations
),

ranked as (
    select
        *,
        (rank() over (partition by field_id order by rounded_ex desc))::integer as rank
    from intervals
)

select
    {{ table_keys('entries') }},
    entries.rank_scope,
    entries.scope_area_code,
    entries.scope_area_name,
    entries.area_level,
    entries.age,
    entries.ex,
    entries.se_ex,
    ranked.rank,
    ranked.ranked_count,
    least(ranked.rank_lower, ranked.rank) as rank_lower,
    greatest(ranked.rank_upper, ranked.rank) as rank_upper,
    4 * (ranked.rank - 1) // ranked.ranked_count + 1 as quartile,
    entries.caution,
    entries.grouping
from entries
inner join ranked on entries.field_id = ranked.field_id and entries.table_id = ranked.table_id
where entries.is_own_field
