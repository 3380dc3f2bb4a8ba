-- Each cause's share of deaths, for `lifetab compare`. A share times the deaths that q and its
-- standard error imply is a count, so the share of a small count is masked. Others are masked with
-- it, the residual first and then by size, until what the shown shares leave is not small either.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

shares as (
    select
        *,
        deaths > 0 and deaths < {{ setting('min_count') }} as is_small
    from {{ ref('int_cause_shares') }}
),

masked as (
    select
        *,
        is_small or (
            first_value(is_small) over masking_order
            and sum(deaths) over (masking_order rows unbounded preceding) - deaths < {{ setting('min_count') }}
        ) as is_masked
    from shares
    window masking_order as (
        partition by table_id, cause_list, age order by is_small desc, is_residual desc, deaths asc, cause asc
    )
)

select
    {{ table_keys('tables') }},
    masked.cause_list,
    masked.age::integer as age,
    masked.age_width::integer as age_width,
    masked.cause,
    masked.is_residual,
    if(masked.is_masked, null, masked.share) as share,
    masked.is_masked
from tables
inner join masked on tables.table_id = masked.table_id
