-- The account of every death record. Strict disclosure rounds each number, since the difference of
-- two may be small, and gives none that is small.
with accounts as (
    select * from {{ ref('stg_record_accounts') }}
    where records > 0 or outcome = 'used'
),

files as (
    select * from {{ ref('stg_files') }}
),

coarsened as (
    select
        files.path as file,
        accounts.outcome,
        greatest({{ setting('min_count') }}, 10) as step,
        {{ is_strict() }} and accounts.records > 0 as is_rounded,
        case
            when not is_rounded then accounts.records
            when accounts.records >= step then (accounts.records + step // 2) // step * step
        end as records
    from accounts
    inner join files using (file_id)
)

select
    file,
    outcome,
    records,
    coalesce(if(is_rounded, 'about ', '') || format('{:,}', records), 'under ' || step) as records_text,
    {{ is_synthetic() }} as is_synthetic
from coarsened
