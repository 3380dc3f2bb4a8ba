-- Kannisto's logistic curve is fitted to the blended rates from kannisto_start_age to 99. It
-- replaces them, and runs on to 120.
with blended as (
    select * from {{ ref('int_blended_rates') }}
),

curves as (
    select
        table_id,
        {{ setting('kannisto_start_age') }} as start_age,
        kannisto(list(blended_rate order by age), 66, {{ setting('kannisto_start_age') }}) as curve
    from blended
    where age between 66 and 99
    group by table_id
)

select
    blended.* exclude (open_curve_failure),
    coalesce(blended.open_curve_failure, curves.curve.status) as status,
    case when blended.age >= curves.start_age then curves.curve.rates[blended.age - 65] end as fitted_rate
from blended
inner join curves on blended.table_id = curves.table_id
