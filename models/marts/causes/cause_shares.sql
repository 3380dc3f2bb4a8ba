-- Each cause's share of deaths, for `lifetab compare`.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

shares as (
    select * from {{ ref('int_published_cause_shares') }}
)

select
    {{ table_keys('tables') }},
    shares.cause_list,
    shares.age,
    shares.age_width,
    shares.cause,
    shares.is_residual,
    shares.share,
    shares.is_masked,
    shares.least_share
from tables
inner join shares using (table_id)
