-- What the summary tables show: the figure to quote. They compare areas, so a filter chooses which
-- kinds of area get them and never thins their rows. The nation stands beside every kind.
create or replace temp view summary_kinds as
select distinct
    period,
    area_type,
    area_level,
    grouping
from exported_tables
where is_built;

create or replace temp view summary_tables as
select
    marked_tables.*,
    summary_kinds.area_type as kind_type,
    summary_kinds.area_level as kind_level,
    summary_kinds.grouping as kind_grouping,
    (select count(named_areas.grouping) > 0 from named_areas) as has_groupings
from summary_kinds
inner join marked_tables on summary_kinds.period = marked_tables.period and marked_tables.is_quoted
where
    marked_tables.area_type = 'nation'
    or (
        marked_tables.area_type = summary_kinds.area_type
        and marked_tables.area_level = summary_kinds.area_level
        and marked_tables.grouping = summary_kinds.grouping
    );

create or replace temp view summary_ranks as
with ages as (
    select unnest([0, 65]) as age
)

select
    summary_tables.*,
    ages.age,
    life_expectancy.ex,
    life_expectancy.se_ex,
    overall.rank,
    within_parent.rank as rank_in_parent
from summary_tables
cross join ages
left join life_expectancy
    on summary_tables.table_id = life_expectancy.table_id and ages.age = life_expectancy.age
left join rankings as overall
    on
        summary_tables.table_id = overall.table_id
        and ages.age = overall.age
        and overall.rank_scope = 'nation'
left join rankings as within_parent
    on
        summary_tables.table_id = within_parent.table_id
        and ages.age = within_parent.age
        and within_parent.rank_scope = 'parent'
where summary_tables.population_group = 'all' and summary_tables.kind_type != 'nation';

create or replace temp view summary_changes as
select
    summary_tables.* replace (summary_tables.marks || earlier.marks as marks),
    earlier.caution as from_caution,
    changes.comparison,
    changes.from_period,
    changes.from_ex,
    changes.to_ex,
    changes.change,
    changes.se_change,
    changes.is_significant,
    changes.incomparable_reason
from summary_tables
inner join life_expectancy_changes as changes on summary_tables.table_id = changes.to_table_id
inner join marked_tables as earlier on changes.from_table_id = earlier.table_id
where
    changes.age = 0
    and summary_tables.population_group = 'all'
    and summary_tables.kind_type != 'nation';

create or replace temp view summary_interpolations as
with interpolated as (
    select
        table_id,
        array_to_string(list_sort(list(age)), ', ') as ages
    from adjustments
    where kind = 'deaths_interpolated'
    group by table_id
)

select
    summary_tables.*,
    if(summary_tables.is_restricted, 'withheld', interpolated.ages) as ages
from summary_tables
left join interpolated on summary_tables.table_id = interpolated.table_id
where
    summary_tables.is_built
    and summary_tables.table_type = 'complete'
    and summary_tables.kind_type != 'nation';

create or replace temp view summary_national_ages as
select
    marked_tables.*,
    life_tables.age,
    life_tables.ex
from marked_tables
semi join summary_kinds using (period, area_type)
inner join life_tables on marked_tables.table_id = life_tables.table_id
where
    marked_tables.is_quoted and marked_tables.area_type = 'nation'
    and (life_tables.age = 1 or life_tables.age % 5 = 0);
