-- The pairs of tables that are compared: alike in every key but one, and both preferred or of one type.
-- An area is set against the nearest that holds it and has a table: its preferred one, except that an
-- abridged table which is not preferred meets an abridged one.
with built as (
    select * from {{ ref('int_built_tables') }}
),

cause_lists as (
    select distinct
        table_id,
        cause_list
    from {{ ref('int_cause_shares') }}
),

tables as (
    select
        *,
        year_to - year_from as extra_years,
        {{ field_of('built') }} as field
    from built
),

others as (
    select * replace ({{ fields_of('tables') }} as field) from tables
),

periods as (
    {{ period_pairs('built') }}
),

earlier_and_later as (
    select
        periods.from_table_id,
        periods.to_table_id,
        earlier.year_to as from_year,
        earlier.extra_years = later.extra_years as is_same_length,
        later.area_type in ('nation', 'state') as is_large,
        later.extra_years = 0 and earlier.year_to = {{ setting('baseline_year') }} as is_from_baseline,
        case
            when later.extra_years > 0 then 'pooled'
            when earlier.year_to = later.year_to - 1 then 'previous_year'
            when earlier.year_to = {{ setting('baseline_year') }} then 'baseline'
        end as change_kind
    from periods
    inner join tables as earlier on periods.from_table_id = earlier.table_id
    inner join tables as later on periods.to_table_id = later.table_id
),

-- Causes may be supplied for fewer years than deaths: those years are consecutive as well.
consecutive as (
    select
        to_table_id,
        arg_max(from_table_id, from_year) as from_table_id
    from earlier_and_later
    where is_large and is_same_length
    group by to_table_id
    union
    select
        pairs.to_table_id,
        arg_max(pairs.from_table_id, pairs.from_year) as from_table_id
    from earlier_and_later as pairs
    inner join cause_lists as one on pairs.from_table_id = one.table_id
    inner join cause_lists as two on pairs.to_table_id = two.table_id and one.cause_list = two.cause_list
    where pairs.is_large and pairs.is_same_length
    group by pairs.to_table_id, one.cause_list
),

holders as (
    select
        table_id,
        if(field = 'abridged', field, 'preferred') as field,
        {{ series_id(area_key='unnest(ancestor_keys)') }} as holder_id,
        generate_subscripts(ancestor_keys, 1) as distance
    from tables
    where parent_area_key is not null
),

with_parents as (
    select
        arg_min(parents.table_id, holders.distance) as from_table_id,
        holders.table_id as to_table_id,
        'area' as comparison
    from holders
    inner join others as parents on holders.holder_id = parents.series_id and holders.field = parents.field
    group by holders.table_id
),

pairs as (
    select
        pairs.from_table_id,
        pairs.to_table_id,
        'period' as comparison,
        pairs.change_kind,
        pairs.is_from_baseline,
        consecutive.to_table_id is not null as is_consecutive
    from earlier_and_later as pairs
    left join consecutive using (from_table_id, to_table_id)
    where pairs.change_kind is not null or consecutive.to_table_id is not null
    union all by name
    select
        one.table_id as from_table_id,
        two.table_id as to_table_id,
        'sex' as comparison
    from others as one
    inner join tables as two using (period, area_key, population_group, field)
    where one.sex = 'male' and two.sex = 'female'
    union all by name
    select
        one.table_id as from_table_id,
        two.table_id as to_table_id,
        'group' as comparison
    from others as one
    inner join tables as two using (period, area_key, sex, field)
    where one.population_group = 'nh_white' and two.population_group not in ('nh_white', 'all')
    union all by name
    select * from with_parents
)

select
    pairs.*,
    two.year,
    two.period,
    two.area_code,
    two.area_name,
    two.area_type,
    two.sex,
    two.population_group,
    two.table_type,
    two.is_preferred,
    one.is_provisional or two.is_provisional as is_provisional,
    one.is_synthetic or two.is_synthetic as is_synthetic,
    one.year as from_year,
    one.period as from_period,
    one.area_code as from_area_code,
    one.sex as from_sex,
    one.population_group as from_population_group,
    two.grouping,
    if(pairs.comparison = 'area', least(two.person_years / one.person_years, 1), null) as share_of_parent,
    if(
        two.area_type in ('nation', 'state'),
        two.is_decomposed and coalesce(pairs.is_consecutive or (pairs.is_from_baseline and two.is_preferred), true),
        pairs.comparison = 'area' and (two.is_preferred or two.is_modelled or two.table_type = 'abridged')
    ) as is_decomposed,
    {{ incomparable_reason('one', 'two') }} as incomparable_reason,
    incomparable_reason is null as is_comparable,
    {{ pair_caution('one', 'two') }} as caution
from pairs
inner join tables as one on pairs.from_table_id = one.table_id
inner join tables as two on pairs.to_table_id = two.table_id
