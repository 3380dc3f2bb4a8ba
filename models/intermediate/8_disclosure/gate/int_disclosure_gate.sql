-- What may be shown of each built table. Under strict disclosure it is restricted to its life
-- expectancy unless its counts are safe, and those of every series that it borrows from.
with tables as (
    select * from {{ ref('int_built_tables') }}
),

safe as (
    select * from {{ ref('int_safe_items') }}
),

own as (
    select
        *,
        not {{ is_strict() }} or if(is_graduated, table_id, series_id) in (select safe.item_id from safe) as is_safe
    from tables
),

borrowers as (
    select lenders.table_id from {{ ref('int_lenders') }} as lenders
    anti join own on lenders.series_id = own.series_id and own.is_safe and own.is_graduated
    where {{ is_strict() }}
),

withheld as (
    select
        table_id,
        list(distinct cause_list) as cause_lists
    from {{ ref('int_cause_shares') }}
    where {{ is_strict() }} and table_id || '|' || cause_list not in (select safe.item_id from safe)
    group by table_id
)

select
    own.table_id,
    own.series_id,
    own.has_single_ages,
    not own.is_safe or own.table_id in (select borrowers.table_id from borrowers) as is_restricted,
    coalesce(withheld.cause_lists, []) as withheld_cause_lists
from own
left join withheld on own.table_id = withheld.table_id
