-- Each cause's share of deaths. A share times the deaths that q and its standard error imply is a count, so the
-- share of a small count is masked. Others are masked with it, the residual first and then by size, until what the
-- shown shares leave is not small either. Protected counts need no mask.
with shown as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_shown
),

shares as (
    select
        shares.*,
        deaths > 0 and deaths < {{ setting('min_count') }} and least_share is null as is_small
    from {{ ref('int_cause_shares') }} as shares
    semi join shown on shares.table_id = shown.table_id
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
    {{ table_keys('shown') }},
    cause_list,
    age::integer as age,
    age_width::integer as age_width,
    cause,
    is_residual,
    if(is_masked, null, share) as share,
    is_masked,
    least_share
from masked
inner join shown using (table_id)
