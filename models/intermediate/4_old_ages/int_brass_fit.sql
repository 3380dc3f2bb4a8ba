-- Hispanic, AIAN and Asian tables follow their vital rates into old age, and then blend into a
-- Brass relational model fitted against the non-Hispanic White table.
with direct as (
    select * from {{ ref('int_probabilities_of_dying') }}
),

plan as (
    select * from {{ ref('int_table_plan') }}
    where old_age_method = 'brass'
),

series as (
    select * from {{ ref('int_complete_series') }}
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
),

ranges as (
    select * from {{ ref('brass_ranges') }}
),

observed as (
    select
        plan.table_id,
        plan.series_id,
        standard.age,
        standard.qx as standard_qx,
        standard.status as standard_status,
        if(standard.age = 0, infants.deaths, vital.deaths) as deaths,
        vital.population,
        vital.vital_rate,
        if(standard.age = 0, infants.qx, {{ rate_to_qx('vital.vital_rate') }}) as vital_qx,
        ranges.fit_from,
        ranges.fit_to,
        {{ vital_weight('standard.age', 'ranges.last_vital_age', 'ranges.first_model_age') }} as vital_weight
    from plan
    inner join series on plan.series_id = series.series_id
    inner join ranges on series.population_group = ranges.population_group
    inner join infants on plan.series_id = infants.series_id
    inner join direct as standard on plan.standard_series_id = standard.series_id
    left join vital on plan.series_id = vital.series_id and standard.age = vital.age
),

fits as (
    select
        table_id,
        brass(list(vital_qx order by age), list(standard_qx order by age), fit_from, fit_to) as fit
    from observed
    group by table_id, fit_from, fit_to
),

modelled as (
    select
        observed.*,
        if(observed.standard_status = 'ok', fits.fit.status, observed.standard_status) as status,
        fits.fit.alpha as brass_alpha,
        fits.fit.beta as brass_beta,
        case when observed.vital_weight < 1 then fits.fit.qx[observed.age + 1] end as model_qx,
        fits.fit.variance[observed.age + 1] as model_variance,
        {{ blend('observed.vital_qx', 'model_qx', 'observed.vital_weight') }} as qx
    from observed
    inner join fits on observed.table_id = fits.table_id
)

select
    table_id,
    series_id,
    age,
    deaths,
    population,
    vital_rate,
    status,
    qx,
    brass_alpha,
    brass_beta,
    -- The model's variance takes over with the same weights as its q.
    {{ blend('qx_variance(vital_qx, deaths)', 'model_variance', 'vital_weight') }} as brass_variance,
    case when age between 1 and 99 then {{ qx_to_rate('qx') }} end as blended_rate,
    {{ qx_to_rate('model_qx') }} as fitted_rate
from modelled
