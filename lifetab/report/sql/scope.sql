-- The series that have rates, causes or months, with or without a life table. Months have no period.
create or replace temp table other_series as
with series as (
    select * from mortality_rates
    union all by name
    select * from leading_causes
    union all by name
    select * from rolling_life_expectancy
    union all by name
    select * from nowcasts
    union all by name
    select * from excess_deaths
)

select distinct
    area_type,
    area_code,
    sex,
    population_group,
    period
from series;

-- The areas that the page holds. The nation and the states are always there to compare with. An
-- --area filter keeps, of the smaller areas, those named, those inside one, and those that share a
-- parent with one. An area's `family` is its parent, whose areas' details are packed together.
create or replace temp table page_areas as
with known as (
    select
        *,
        area_type || ':' || area_code as area_id,
        parent_area_type || ':' || parent_area_code as parent_id
    from named_areas
),

named as (
    select * from known
    semi join asked_areas using (area_type, area_code)
),

with_figures as (
    select * from known
    where
        area_id in (select area_type || ':' || area_code from marked_tables)
        or area_id in (select area_type || ':' || area_code from other_series)
),

flagged as (
    select
        *,
        area_id in (select area_id from named) as is_named,
        list_has_any([area_id, parent_id], (select list(area_id) from named)) is true as is_asked
    from known
    where area_id in (select area_id from with_figures) or area_id in (select parent_id from with_figures)
)

select
    row_number() over (order by area_type, area_code) - 1 as area_index,
    *,
    dense_rank() over (order by coalesce(parent_id, 'nation:00')) as family
from flagged
where
    area_type in ('nation', 'state')
    or not exists (select 1 from named)
    or is_asked
    or area_id in (select parent_id from named)
    or parent_id in (select nullif(parent_id, 'nation:00') from named)
    or grouping in (select grouping from named);

-- Rows by age are most of the file. Whole blocks of tables get them while the budget lasts: areas
-- asked for first, then larger kinds of area, then later years.
--
-- The page has one table for each period. `preference` orders those of an area, sex and group for a reader who
-- has not chosen: the latest year, and in it the shortest period whose own counts are enough; failing that
-- the longest. A standard error of 0.7 years is that of about 50,000 person-years.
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
        page_areas.family,
        case
            when page_areas.is_named then 0
            when marked_tables.area_type = 'nation' then 1
            when page_areas.is_asked then 2
            else 2 + list_position(['state', 'custom', 'county'], marked_tables.area_type)
        end as priority,
        coalesce(sizes.row_count, 0) as row_count,
        marked_tables.year - left(marked_tables.period, 4)::integer as extra_years,
        coalesce(marked_tables.table_type != 'modelled' and at_birth.se_ex <= 0.7, false) as is_precise
    from marked_tables
    inner join page_areas using (area_type, area_code)
    left join sizes using (table_id)
    left join life_expectancy as at_birth on marked_tables.table_id = at_birth.table_id and at_birth.age = 0
    where marked_tables.is_quoted and marked_tables.period in (select period from asked_periods)
)

select
    row_number() over (order by area_index, table_id) - 1 as table_index,
    *,
    'detail ' || family || ' ' || period as detail_part,
    sum(row_count) over (order by priority asc, year desc, period desc)
    <= getvariable('max_age_rows') and (priority = 0 or not getvariable('is_brief')) as has_ages,
    row_number() over (
        partition by area_index, sex, population_group
        order by is_built desc, year desc, is_precise desc, if(is_precise, extra_years, -extra_years) asc
    ) as preference
from scoped;
