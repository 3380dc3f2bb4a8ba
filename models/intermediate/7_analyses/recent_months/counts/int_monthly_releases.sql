-- Each month's deaths from all causes in each release, as the one path for counts has chosen, estimated and
-- summed them. A year keeps to one race basis, and a provisional count with no date yields to any that has one.
select
    series_id[6:] as timeline_id,
    series_id[:4]::integer as year,
    month::integer as month,
    {{ as_of('is_provisional', 'data_as_of') }} as as_of,
    age,
    age_end,
    is_partial,
    value as deaths,
    if(imputed > 0, lower, value) as lower,
    if(imputed > 0 or age_end = 0, upper, value) as upper,
    variance,
    if({{ is_marked('series_id', 'protected months') }}, coalesce(cell_key, 0), null) as cell_key
from {{ ref('int_summed_counts') }}
where month > 0 and cause_list = 'all'
qualify
    edition like 'bridged%' = bool_and(edition like 'bridged%') over (partition by series_id)
    and (as_of != {{ final_date() }} - 1 or as_of = min(as_of) over (partition by series_id, month))
