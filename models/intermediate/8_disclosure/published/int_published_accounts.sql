-- The account of every death record. Strict disclosure rounds each number, since the difference of
-- two may be small, and gives none that is small.
with accounts as (
    select * from {{ ref('stg_record_accounts') }}
    where records > 0 or outcome = 'used'
),

files as (
    select * from {{ ref('stg_files') }}
),

rules as (
    select
        {{ is_strict() }} as is_strict,
        greatest({{ setting('min_count') }}, 10) as step
),

coarsened as (
    select
        files.path as file,
        files.is_synthetic,
        accounts.outcome,
        rules.step,
        rules.is_strict and accounts.records > 0 as is_rounded,
        case
            when not is_rounded then accounts.records
            when accounts.records >= rules.step then (accounts.records + rules.step // 2) // rules.step * rules.step
        end as records
    from accounts
    inner join files using (file_id)
    cross join rules
)

select
    file,
    outcome,
    records,
    coalesce(if(is_rounded, 'about ', '') || format('{:,}', records), 'under ' || step) as records_text,
    is_synthetic
from coarsened
