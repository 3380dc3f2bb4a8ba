-- Deaths as registered, from all causes and by cause, summed to the eleven usual age groups and age
-- not stated. A count that spans several groups lies in the first: int_cause_lists says where that is so.
with groups as (
    select * from ({{ ages_of_bands() }})
    where standard_weight is not null or band_age = 200
)

select
    cells.series_id,
    cells.cause_list,
    cells.cause,
    groups.band_age as age,
    sum(cells.deaths) as deaths,
    sum(cells.lower) as lower,
    sum(cells.upper) as upper,
    sum(cells.imputed) as imputed,
    sum(cells.variance) as variance,
    sum(cells.cell_key)::bigint as cell_key
from {{ ref('int_cause_counts') }} as cells
inner join groups on cells.age = groups.age
where cells.is_by_age and cells.cause != {{ residual_cause() }}
group by all
