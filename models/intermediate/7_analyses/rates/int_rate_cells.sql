-- Deaths as registered, from all causes and by cause, summed to the eleven usual age groups and age
-- not stated. A count that spans several groups lies in the first: int_rate_lists says where that is so.
with cells as (
    select
        series_id,
        'all' as cause_list,
        'all' as cause,
        age,
        value as deaths,
        lower,
        upper,
        imputed,
        variance,
        keys.cell_key
    from {{ ref('int_counts') }}
    left join {{ ref('int_protected_cells') }} as keys using (measure, series_id, age)
    where measure = 'deaths'
    union all
    select
        sources.series_id,
        cells.cause_list,
        cells.cause,
        cells.age,
        cells.deaths,
        cells.lower,
        cells.upper,
        if(cells.lower < cells.upper, cells.deaths, 0) as imputed,
        -- A hidden count varies as a Poisson count, and at most as one spread evenly within its bounds.
        least(cells.deaths, pow(cells.upper - cells.lower, 2) / 12) as variance,
        cells.cell_key
    from {{ ref('int_cause_sources') }} as sources
    inner join {{ ref('int_cause_cells') }} as cells
        on sources.source_series_id = cells.series_id and sources.cause_list = cells.cause_list
    where cells.cause != {{ residual_cause() }}
),

groups as (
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
from cells
inner join groups on cells.age = groups.age
group by all
