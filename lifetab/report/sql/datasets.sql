-- Each view named data_* goes into the page under that name. `table` and `area` are positions in
-- data_tables and data_areas. Values are cut off, not rounded, past the digits that the page
-- shows: rounding twice could change a last digit.
create or replace temp view data_areas as
select
    area_type as type,
    area_code as code,
    area_name as name,
    short_name,
    postal_code,
    area_level as level,
    grouping,
    parent_area_type || ':' || parent_area_code as parent_id,
    parent_name,
    is_named
from page_areas
order by area_index;

create or replace temp view data_tables as
select
    area_index as area,
    period,
    year,
    sex,
    population_group as "group",
    table_type as type,
    is_built,
    is_restricted,
    has_ages,
    reason,
    old_age_method,
    caution,
    marks
from page_tables
order by table_index;

create or replace temp view data_expectancies as
select
    table_index as table,
    age,
    trunc(ex, 2) as ex,
    trunc(se_ex, 4) as se_ex,
    trunc(ex_lower, 2) as ex_lower,
    trunc(ex_upper, 2) as ex_upper,
    trunc(expected_error, 3) as expected_error
from life_expectancy
inner join page_tables using (table_id)
order by all;

create or replace temp view data_ranks as
select
    table_index as table,
    age,
    rank_scope,
    rank,
    rank_lower,
    rank_upper,
    ranked_count,
    quartile
from rankings
inner join page_tables using (table_id)
order by all;

-- A difference carries the marks of both of its tables.
create or replace temp view page_pairs as
select
    table_id as to_table_id,
    table_index,
    has_ages,
    marks as to_marks
from page_tables;

create or replace temp view from_tables as
select
    table_id as from_table_id,
    if(area_type = 'nation', 'the nation', area_name) as reference,
    marks as from_marks
from marked_tables;

create or replace temp view data_changes as
select
    table_index as table,
    from_period,
    trunc(from_ex, 2) as from_ex,
    trunc(to_ex, 2) as to_ex,
    trunc(change, 4) as change,
    trunc(se_change, 4) as se_change,
    is_significant,
    incomparable_reason,
    to_marks || from_marks as marks
from life_expectancy_changes
inner join page_pairs using (to_table_id)
inner join from_tables using (from_table_id)
where age = 0
order by all;

create or replace temp view data_gaps as
select
    table_index as table,
    comparison,
    if(comparison = 'group', gap, trunc(gap, 4)) as gap, -- the page subtracts those of groups
    incomparable_reason,
    to_marks || from_marks as marks
from life_expectancy_gaps
inner join page_pairs using (to_table_id)
inner join from_tables using (from_table_id)
where age = 0
order by all;

create or replace temp view data_ages as
select
    table_index as table,
    age,
    age_width,
    trunc(qx, 7) as qx,
    trunc(lx, 1) as lx,
    trunc(dx, 1) as dx,
    trunc(person_years, 1) as person_years,
    trunc(person_years_above, 1) as person_years_above,
    trunc(ex, 2) as ex,
    is_low_count
from life_tables
inner join page_tables using (table_id)
where has_ages
order by all;

create or replace temp view data_rates as
select
    table_index as table,
    age,
    trunc(vital_rate, 5) as vital_rate,
    trunc(medicare_rate, 5) as medicare_rate,
    trunc(blended_rate, 5) as blended_rate,
    trunc(fitted_rate, 5) as fitted_rate
from death_rates
inner join page_tables using (table_id)
where has_ages and age between 65 and 99
order by all;

-- Contributions are summed to the usual ten-year groups: 0, 1-4, 5-14 ... 85 and older.
create or replace temp view data_age_contributions as
select
    table_index as table,
    min(age) as age,
    if(bool_or(age_width is null), null, sum(age_width))::integer as age_width,
    trunc(sum(contribution), 3) as contribution,
    any_value(reference) as reference,
    any_value(is_comparable) as is_comparable,
    any_value(to_marks || from_marks) as marks
from decomposition_by_age
inner join page_pairs using (to_table_id)
inner join from_tables using (from_table_id)
where has_ages and comparison = 'area'
group by table_index, if(age = 0, -1, least((age + 5) // 10, 9))
order by all;

create or replace temp view data_causes as
select
    table_index as table,
    comparison,
    from_period,
    reference,
    cause_list,
    direction,
    rank,
    cause,
    trunc(contribution, 3) as contribution,
    trunc(percent, 2) as percent,
    is_comparable,
    to_marks || from_marks as marks
from leading_contributions
inner join page_pairs using (to_table_id)
inner join from_tables using (from_table_id)
where has_ages
order by all;

create or replace temp view data_adjustments as
select
    table_index as table,
    kind,
    detail,
    list_sort(list(distinct age) filter (where age is not null)) as ages
from adjustments
inner join page_tables using (table_id)
where has_ages
group by all
order by all;

create or replace temp view data_warnings as
select
    kind,
    message
from warnings
order by all;

create or replace temp view data_checks as
select
    layer,
    model,
    result = 'passed' as is_passed
from data_quality
order by all;

create or replace temp view data_inputs as
select
    path,
    description
from build_info
order by all;
