-- The age-adjusted rate and years of life lost of a modelled table. Protected ones are rounded.
with weights as (
    select
        age,
        unnest(['age_adjusted_rate', 'ypll_75_rate']) as measure,
        unnest([standard_weight, years_lost * standard_weight / sum(if(age < 75, standard_weight, 0)) over ()])
            as weight
    from {{ ref('age_bands') }}
    where standard_weight is not null
),

rates as (
    select
        bands.series_id,
        weights.measure,
        {{ is_protected('bands.series_id') }} as is_protected,
        100000 * sum(weights.weight * bands.deaths / bands.population) as value,
        100000 / value * sqrt(
            sum(pow(weights.weight / bands.population, 2) * bands.own_variance)
            + pow(sum(weights.weight / bands.population * bands.shared_error), 2)
        ) as error,
        {{ rounding_step('pow(value * error, 2)') }} as step
    from {{ ref('int_modelled_bands') }} as bands
    inner join weights on bands.age = weights.age
    group by bands.series_id, weights.measure
)

select
    series_id,
    measure,
    if(is_protected, round(round(value / step) * step, 9), value) as value,
    {{ rounded_error('is_protected', 'error') }} as error
from rates
