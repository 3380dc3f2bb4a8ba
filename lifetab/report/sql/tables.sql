-- Each view named payload_* goes into the page under that name, split by its `part`: the page unpacks
-- `core` at once, and another part when a view needs it. `owner` is a position in payload_tables, and
-- `area` one in payload_areas. Values are cut off, not rounded, past the digits that the page shows:
-- rounding twice could change a last digit.
create or replace temp view payload_areas as
select
    'core' as part,
    area_type as type,
    area_code as code,
    area_name as name,
    postal_code,
    area_level as level,
    grouping,
    grouping_order,
    parent_id,
    parent_name,
    family,
    is_named
from page_areas
order by area_index;

create or replace temp view payload_members as
select
    'core' as part,
    page_areas.area_index as owner,
    named_areas.area_type as type,
    named_areas.area_code as code,
    named_areas.area_name as name
from region_members
inner join named_areas using (area_type, area_code)
inner join page_areas on page_areas.area_type = 'custom' and region_members.region_code = page_areas.area_code
order by all;

-- A difference carries the marks of both of its tables.
create or replace temp view to_tables as
select
    table_id as to_table_id,
    table_index,
    has_ages,
    detail_part,
    period as to_period,
    marks as to_marks
from page_tables;

create or replace temp view from_tables as
select
    table_id as from_table_id,
    area_type || ':' || area_code as from_area,
    area_name as from_name,
    period as earlier_period,
    year as earlier_year,
    marks as from_marks,
    caution as from_caution
from marked_tables;

create or replace temp view payload_tables as
with steps as (
    select
        to_table_id as table_id,
        incomparable_reason as break_reason
    from period_comparisons
    inner join to_tables using (to_table_id)
    inner join from_tables using (from_table_id)
    where to_period = (earlier_year + 1)::varchar
),

breaks as (
    select
        table_id,
        break_reason
    from trends
    where age = 0 and not is_comparable
)

select
    'core' as part,
    area_index as area,
    period,
    sex,
    population_group as "group",
    table_type as type,
    is_built,
    is_restricted,
    is_precise,
    has_ages,
    preference,
    reason,
    reason_code,
    case
        -- A build from before there was one scale does not say whether a table is on it.
        when
            is_corrected is null
            and table_type != lag(table_type) over (
                partition by area_index, sex, population_group, extra_years, is_built order by year
            )
            then 'the method changes'
        else coalesce(steps.break_reason, breaks.break_reason)
    end as break_reason,
    old_age_method,
    caution,
    marks
from page_tables
left join steps using (table_id)
left join breaks using (table_id)
order by table_index;

create or replace temp view payload_expectancies as
select
    'core' as part,
    table_index as owner,
    age,
    trunc(ex, 2) as ex,
    trunc(se_ex, 4) as se_ex,
    trunc(ex_lower, 2) as low,
    trunc(ex_upper, 2) as high,
    trunc(expected_error, 3) as expected_error
from life_expectancy
inner join page_tables using (table_id)
order by all;

create or replace temp view payload_ranks as
select
    'core' as part,
    table_index as owner,
    age,
    rank_scope,
    rank,
    rank_lower,
    rank_upper,
    ranked_count
from rankings
inner join page_tables using (table_id)
order by all;

-- An area that is all of its parent has a verdict that no margin explains.
create or replace temp view payload_comparisons as
select
    'core' as part,
    table_index as owner,
    age,
    from_area as parent_id,
    from_name as parent_name,
    trunc(parent_ex, 2) as parent_ex,
    trunc(difference, 3) as difference,
    if(share_of_parent > 0.99, null, trunc(1.96 * se_difference, 3)) as margin,
    verdict,
    incomparable_reason,
    to_marks || from_marks as marks,
    from_caution
from area_comparisons
inner join to_tables on area_comparisons.table_id = to_tables.to_table_id
inner join from_tables on area_comparisons.parent_table_id = from_tables.from_table_id
order by all;

create or replace temp view payload_gaps as
select
    'core' as part,
    table_index as owner,
    comparison,
    trunc(gap, 3) as gap,
    trunc(se_gap, 3) as se_gap,
    trunc(margin, 3) as margin,
    is_significant,
    incomparable_reason,
    to_marks || from_marks as marks
from life_expectancy_gaps
inner join to_tables using (to_table_id)
inner join from_tables using (from_table_id)
where age = 0
order by all;

create or replace temp view payload_group_differences as
select
    detail_part as part,
    table_index as owner,
    other_group,
    trunc(difference, 3) as gap,
    is_significant,
    incomparable_reason
from group_differences
inner join to_tables using (to_table_id)
order by all;

create or replace temp view payload_gap_changes as
select
    'changes ' || to_period as part,
    table_index as owner,
    comparison,
    from_period,
    trunc(from_gap, 3) as from_gap,
    trunc(gap, 3) as gap,
    is_significant
from gap_changes
inner join to_tables on gap_changes.table_id = to_tables.to_table_id
order by all;

create or replace temp view payload_changes as
select
    'changes ' || to_period as part,
    table_index as owner,
    earlier_period as from_period,
    trunc(earlier.ex, 2) as from_ex,
    trunc(change, 3) as change,
    trunc(margin, 3) as margin,
    is_significant,
    incomparable_reason,
    to_marks || from_marks as marks,
    from_caution
from period_comparisons
inner join to_tables using (to_table_id)
inner join from_tables using (from_table_id)
inner join life_expectancy as earlier on from_table_id = earlier.table_id and earlier.age = 0
order by all;

create or replace temp view payload_healthy_years as
select
    'family ' || family as part,
    table_index as owner,
    trunc(healthy_years, 2) as ex,
    trunc(healthy_years_lower, 2) as low,
    trunc(healthy_years_upper, 2) as high,
    prevalence_source,
    healthy_life_expectancy.caution
from healthy_life_expectancy
inner join page_tables using (table_id)
where age = 0
order by all;

create or replace temp view payload_ages as
select
    detail_part as part,
    table_index as owner,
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

create or replace temp view payload_old_ages as
select
    detail_part as part,
    table_index as owner,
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
create or replace temp view payload_age_contributions as
select
    detail_part as part,
    table_index as owner,
    comparison,
    earlier_period as from_period,
    min(age) as age,
    if(bool_or(age_width is null), null, sum(age_width))::integer as age_width,
    trunc(sum(contribution), 3) as contribution,
    any_value(is_comparable) as is_comparable,
    any_value(to_marks || from_marks) as marks
from shown_ages
inner join shown_pairs using (from_table_id, to_table_id)
inner join to_tables using (to_table_id)
inner join from_tables using (from_table_id)
group by detail_part, table_index, comparison, earlier_period, if(age = 0, -1, least((age + 5) // 10, 9))
order by all;

create or replace temp view payload_cause_contributions as
select
    detail_part as part,
    table_index as owner,
    comparison,
    earlier_period as from_period,
    cause_list,
    cause,
    is_residual,
    trunc(contribution, 3) as contribution,
    trunc(percent, 2) as percent,
    is_partial,
    is_comparable,
    to_marks || from_marks as marks
from shown_causes
inner join shown_pairs using (from_table_id, to_table_id)
inner join to_tables using (to_table_id)
inner join from_tables using (from_table_id)
order by all;

create or replace temp view payload_adjustments as
select
    detail_part as part,
    table_index as owner,
    detail,
    list_sort(list(distinct age) filter (where age is not null)) as ages
from adjustments
inner join page_tables using (table_id)
where has_ages
group by all
order by all;
