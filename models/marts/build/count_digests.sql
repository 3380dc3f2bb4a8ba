-- Digests of the counts' bounds, which no estimate moves. That the deaths of one protected series changed would
-- tell of a death there, so such series share their period's digests, and are listed if they have a population.
with series as (
    select
        series_id,
        if(cause_list = 'all', measure, 'causes') as measure,
        sum(hash(cause_list, {{ to_hash('cause') }}, age, age_end, round(lower, 3), round(upper, 3))::hugeint) as total
    from {{ ref('int_period_counts') }}
    group by all
),

keyed as (
    select
        series.*,
        {{ period() }} as period,
        areas.area_type,
        areas.area_code,
        keys.sex,
        keys.population_group,
        series.measure like '%deaths' or series.measure = 'causes' as is_of_deaths,
        -- A series with no deaths at all must look like one with a few.
        {{ is_protected('series.series_id') }} or not bool_or(is_of_deaths) over (partition by series.series_id)
            as is_protected
    from series
    inner join {{ ref('int_series_keys') }} as keys on series.series_id = keys.series_id
    inner join {{ ref('int_areas') }} as areas on keys.area_key = areas.area_key
),

shared as (
    select
        period,
        measure,
        sum(hash(series_id, total)::hugeint) as total
    from keyed
    where is_protected and is_of_deaths
    group by period, measure
),

listed as (
    select * from keyed
    where not (is_protected and is_of_deaths)
    union all by name
    select people.* replace (shared.measure as measure, shared.total as total, true as is_of_deaths)
    from keyed as people
    inner join shared on people.period = shared.period
    where people.is_protected and people.measure = 'population'
)

select
    period,
    area_type,
    area_code,
    sex,
    population_group,
    measure,
    left(sha256(concat(if(is_protected and is_of_deaths, rules.secret, ''), total)), 12) as digest,
    bool_or({{ is_synthetic('listed.series_id') }}) over (partition by if(is_protected, period, series_id))
        as is_synthetic
from listed
cross join {{ protection_rules() }}
