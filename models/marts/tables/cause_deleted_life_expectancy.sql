-- Life expectancy at birth if one cause's deaths were taken out of every age's death rate, with
-- the other causes and the years lived by those who die left as they are. Only the ages at which
-- the cause kills add years.
with tables as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_shown
),

shares as (
    select
        *,
        hash({{ to_hash('table_id') }}, cause_list || '|' || cause) as deletion_id
    from {{ ref('int_cause_shares') }}
    where not (is_residual or is_partial)
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
    where table_id in (select shares.table_id from shares)
),

ages as (
    select
        shares.deletion_id,
        shares.share,
        table_rows.*
    from (select *, {{ ages_of_group() }} as table_age from shares) as shares  -- noqa: LT09, ST05
    inner join table_rows on shares.table_id = table_rows.table_id and shares.table_age = table_rows.age
),

{{ years_gained('gains', 'ages') }},

totals as (
    select
        deletion_id,
        if(count(years_gained) = count(*), sum(years_gained), null) as years_gained
    from gains
    group by deletion_id
),

deletions as (
    select distinct
        deletion_id,
        table_id,
        cause_list,
        cause
    from shares
)

select
    {{ table_keys('tables') }},
    deletions.cause_list,
    deletions.cause,
    at_birth.ex,
    at_birth.ex + totals.years_gained as ex_without_cause,
    totals.years_gained,
    nullif(concat_ws(' ', tables.caution, causes.caution), '') as caution
from deletions
inner join totals on deletions.deletion_id = totals.deletion_id
inner join tables on deletions.table_id = tables.table_id
inner join table_rows as at_birth on tables.table_id = at_birth.table_id and at_birth.age = 0
left join {{ ref('int_cause_cautions') }} as causes
    on
        tables.series_id = causes.series_id and deletions.cause_list = causes.cause_list
        and deletions.cause = causes.cause
