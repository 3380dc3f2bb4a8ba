-- The areas and tables that the page holds. The nation and the states are always there to compare
-- with. An --area filter keeps, of the smaller areas, those named, those inside one, and those
-- that share a parent with one.
create or replace temp table page_areas as
with named as (
    select * from named_areas
    semi join asked_areas using (area_type, area_code)
),

planned as (
    select * from named_areas
    semi join marked_tables using (area_type, area_code)
)

select
    row_number() over (order by area_type, area_code) - 1 as area_index,
    *,
    (area_type, area_code) in (select (area_type, area_code) from named) as is_named,
    area_type || ':' || area_code in (select area_type || ':' || area_code from named)
    or coalesce(
        parent_area_type || ':' || parent_area_code
        in (select area_type || ':' || area_code from named),
        false
    ) as is_asked
from planned
where
    area_type in ('nation', 'state')
    or not exists (select 1 from named)
    or is_asked
    or parent_area_type || ':' || parent_area_code in (
        select parent_area_type || ':' || parent_area_code from named
        where parent_area_type != 'nation'
    );

-- Rows by age are most of the file. Whole blocks of tables get them while the budget lasts: areas
-- asked for first, then larger kinds of area, then later years.
create or replace temp table page_tables as
with sizes as (
    select
        table_id,
        count(*) as row_count
    from life_tables
    group by table_id
),

scoped as (
    select
        marked_tables.*,
        page_areas.area_index,
        case
            when page_areas.is_named then 0
            when marked_tables.area_type = 'nation' then 1
            when page_areas.is_asked then 2
            else 2 + list_position(['state', 'custom', 'county'], marked_tables.area_type)
        end as priority,
        coalesce(sizes.row_count, 0) as row_count
    from marked_tables
    inner join page_areas using (area_type, area_code)
    left join sizes using (table_id)
    where marked_tables.period in (select period from asked_periods)
)

select
    row_number() over (order by area_index, table_id) - 1 as table_index,
    *,
    sum(row_count) over (order by priority asc, year desc, period desc, table_type asc)
    <= getvariable('max_age_rows') as has_ages
from scoped;
