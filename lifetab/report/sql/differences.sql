-- What the page says of differences beyond the marts, by the marts' own macros: the ages and causes behind
-- every change and gap that it shows, and the gap between any two groups.
create or replace temp table shown_pairs as
with pairs as (
    select
        from_table_id,
        to_table_id,
        'period' as comparison,
        is_comparable
    from period_comparisons
    union all
    select
        from_table_id,
        to_table_id,
        comparison,
        is_comparable
    from life_expectancy_gaps
    where age = 0
    union all
    select
        parent_table_id as from_table_id,
        table_id as to_table_id,
        'area' as comparison,
        incomparable_reason is null as is_comparable
    from area_comparisons
    where age = 0
)

select pairs.* from pairs
semi join page_tables on pairs.to_table_id = page_tables.table_id and page_tables.has_ages;

-- No list of causes has finer ages than these, and the page sums them further.
create or replace temp table shown_rows as
select
    table_id,
    age,
    lx,
    ex
from life_tables
where (age < 5 or age % 5 = 0) and table_id in (select unnest([from_table_id, to_table_id]) from shown_pairs);

create or replace temp table shown_ages as
{{ arriaga_by_age('shown_pairs', 'shown_rows') }};

-- The marts were computed before small shares were masked, so their rows are used where they exist.
create or replace temp view unsplit_ages as
select * from shown_ages
anti join leading_contributions using (from_table_id, to_table_id);

create or replace temp table shown_causes as
with by_cause as (
    {{ arriaga_by_cause('unsplit_ages', 'cause_shares', 'shown_rows') }}
),

masked as (
    select distinct table_id from cause_shares
    where is_masked or least_share is not null
),

computed as (
    {{ leading_contributions('by_cause') }}
)

select
    *,
    from_table_id in (select table_id from masked) or to_table_id in (select table_id from masked) as is_partial
from computed
union all by name
select
    from_table_id,
    to_table_id,
    cause_list,
    cause,
    is_residual,
    contribution,
    percent,
    to_table_id in (
        select table_id from cause_shares
        where least_share is not null
    ) as is_partial
from leading_contributions
semi join shown_pairs using (from_table_id, to_table_id);

create or replace temp table group_differences as
with at_birth as (
    {{ published_at_birth() }}
),

groups as (
    select * from page_tables
    where is_built and population_group != 'all' and not getvariable('is_brief')
),

group_pairs as (
    select
        one.table_id as from_table_id,
        two.table_id as to_table_id,
        one.population_group as other_group
    from groups as one
    inner join groups as two using (area_index, period, sex)
    where one.table_id != two.table_id
)

{{ judged_differences('group_pairs', 'at_birth') }};
