-- Every area and every planned table, with the names and marks that outputs show.
create or replace temp view named_areas as
select
    areas.area_type,
    areas.area_code,
    areas.postal_code,
    areas.parent_area_type,
    areas.parent_area_code,
    areas.area_level,
    areas.grouping,
    areas.grouping_order,
    parents.area_name as parent_name,
    areas.area_name as short_name,
    case
        when areas.area_type = 'county' and not contains(areas.area_name, ',')
            then concat_ws(', ', areas.area_name, parents.postal_code)
        else areas.area_name
    end as area_name
from areas
left join areas as parents
    on areas.parent_area_type = parents.area_type and areas.parent_area_code = parents.area_code;

create or replace temp table marked_tables as
with at_birth as (
    select * from life_expectancy
    where age = 0
),

planned as (
    select
        *,
        count_if(is_built) over (partition by area_type, period, table_type) as built_of_type
    from coverage
)

select
    coverage.table_id,
    coverage.year,
    coverage.period,
    coverage.area_type,
    coverage.area_code,
    named_areas.area_name,
    named_areas.postal_code,
    if(named_areas.grouping is null, named_areas.area_level, 1) as area_level,
    coalesce(named_areas.grouping, '') as grouping,
    coverage.sex,
    coverage.population_group,
    coverage.table_type,
    coverage.is_built,
    coverage.is_restricted,
    coverage.reason,
    coverage.reason_code,
    at_birth.old_age_method,
    at_birth.caution,
    at_birth.is_corrected,
    -- One table speaks for each series: the preferred one, or else the reason of the type that asks least
    -- of the counts. A build from before there was one scale goes by the type that most of its like have.
    row_number() over (
        partition by coverage.area_type, coverage.area_code, coverage.period, coverage.sex, coverage.population_group
        order by
            coverage.is_built desc,
            coverage.is_preferred and at_birth.is_corrected is not null desc,
            if(coverage.is_built, coverage.built_of_type, 0) desc,
            list_position(
                if(coverage.is_built, ['complete', 'abridged'], ['modelled', 'abridged']), coverage.table_type
            ) asc nulls last,
            coverage.table_type asc
    ) = 1 as is_quoted,
    concat(
        if(coverage.is_synthetic, 's', ''),
        if(coverage.is_provisional, 'p', ''),
        if(coverage.table_type in ('smoothed', 'modelled') or at_birth.old_age_method != 'medicare', 'e', ''),
        if(coverage.table_type = 'modelled', 'm', ''),
        if(at_birth.is_population_stale, 'o', ''),
        if(at_birth.caution is not null, 'c', '')
    ) as marks
from planned as coverage
inner join named_areas
    on coverage.area_type = named_areas.area_type and coverage.area_code = named_areas.area_code
left join at_birth on coverage.table_id = at_birth.table_id;
