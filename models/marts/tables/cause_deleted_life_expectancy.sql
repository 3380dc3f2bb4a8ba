-- Life expectancy at birth if one cause's deaths were taken out of every age's death rate, with
-- the other causes and the years lived by those who die left as they are. Only the ages at which
-- the cause kills add years. Within an open age group the rate still rises with age, so those
-- who are spared meet higher rates; from 100 it levels off.
-- If it is the only cause there, there is no answer.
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

share_ages as (
    select
        table_id,
        cause_list,
        age,
        {{ ages_of_group() }} as table_age
    from {{ ref('int_cause_shares') }}
    where is_residual
),

ages as (
    select
        share_ages.table_id,
        share_ages.cause_list,
        share_ages.age as share_age,
        table_rows.age,
        table_rows.age_width,
        table_rows.qx,
        table_rows.ex,
        table_rows.lx / 100000 as survivors,
        table_rows.person_years / table_rows.lx as years,
        -- The share of the interval that is lost to death.
        1 - table_rows.person_years / table_rows.lx / table_rows.age_width as lost
    from share_ages
    inner join table_rows on share_ages.table_id = table_rows.table_id and share_ages.table_age = table_rows.age
),

-- With q = n M / (1 + (1 - a) n M), taking the share s out of M divides the years lived in the
-- interval by 1 - s lost, and multiplies q by (1 - s) / (1 - s lost).
deleted as (
    select
        ages.*,
        shares.deletion_id,
        shares.share,
        ages.years / (1 - shares.share * ages.lost) as new_years,
        (1 - ages.qx * (1 - shares.share) / (1 - shares.share * ages.lost)) / (1 - ages.qx) as survival_ratio
    from ages
    inner join shares
        on ages.table_id = shares.table_id and ages.cause_list = shares.cause_list and ages.share_age = shares.age
),

gains as (
    select
        deletion_id,
        case
            when age_width is not null then new_years - years + (survival_ratio - 1) * (ex - years)
            when share = 1 then null
            when age < 100 then open_age_expectancy(ex, 1 - share) - ex
            else ex * share / (1 - share)
        end
        * survivors
        * coalesce(product(survival_ratio) over younger_ages, 1) as years_gained
    from deleted
    window younger_ages as (partition by deletion_id order by age rows between unbounded preceding and 1 preceding)
),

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
