-- The account of every death record. A protected file has protected numbers, and no row for a hidden one but
-- `used`. Its noise turns on the outcome and the number alone, so it stays when the file is renamed.
with files as (
    select * from {{ ref('stg_files') }}
    inner join {{ ref('int_protected_files') }} using (file_id)
),

accounts as (
    select
        files.path as file,
        files.is_synthetic,
        files.is_protected,
        accounts.outcome,
        if(
            files.is_protected,
            {{ protected('accounts.records', 'null', 'accounts.outcome') }},
            accounts.records
        )::bigint as shown
    from {{ ref('stg_record_accounts') }} as accounts
    inner join files using (file_id)
    cross join {{ protection_rules() }}
)

select
    file,
    outcome,
    shown as records,
    coalesce(if(is_protected, 'about ', '') || format('{:,}', shown), 'few or none') as records_text,
    is_synthetic
from accounts
where shown > 0 or outcome = 'used'
