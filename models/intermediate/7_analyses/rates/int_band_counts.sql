-- The deaths of each cause in each band of ages that a rate or a ranking needs, where its counts
-- cover the band. At all ages, a total that is given replaces a sum that is missing or holds estimates, if it
-- agrees with that sum. In a protected series `deaths` is the protected count, or 0 if that is hidden.
with lists as (
    select * from {{ ref('int_cause_lists') }}
),

bands as (
    select * from {{ ref('age_bands') }}
),

cells as (
    select * from {{ ref('int_rate_cells') }}
),

totals as (
    select * from {{ ref('int_cause_counts') }}
    where not is_by_age and cause != {{ residual_cause() }}
),

spans as (
    select
        lists.* exclude (age, age_end),
        bands.age_band,
        if(bands.age_band = 'all', lists.age, bands.age) as age,
        if(bands.age_band = 'all' and lists.is_limited, lists.age_end, bands.age_end) as age_end
    from lists
    cross join bands
    where
        bands.age_band in ('all', '<75', '<1')
        or (
            bands.standard_weight is not null
            and lists.cause_list in ('all', 'rankable')
            and (lists.series_id, 'rankable') in (select (own.series_id, own.cause_list) from lists as own)
        )
),

wanted as (
    select * exclude (covered_ages, inner_ages, is_limited) from spans
    where {{ gives_band('spans', 'spans') }}
),

summed as (
    select
        wanted.* exclude (age, age_end),
        cells.cause,
        {% for column in ['deaths', 'lower', 'upper', 'imputed', 'variance', 'cell_key'] %}
            sum(if(cells.age >= wanted.age and cells.age < wanted.age_end, cells.{{ column }}, 0)) as {{ column }},
        {% endfor %}
        bool_or(cells.age = 200) as counts_unstated_age
    from wanted
    inner join cells using (series_id, cause_list)
    where wanted.age_band in ('all', '<75', '<1') or cells.age = wanted.age
    group by all
),

-- A total must be of the same release as the deaths by age that it replaces.
usable_totals as (
    select
        totals.* replace (coalesce(summed.cell_key, totals.cell_key) as cell_key),
        'all' as age_band
    from totals
    left join summed
        on
            totals.series_id = summed.series_id
            and totals.cause_list = summed.cause_list
            and totals.cause = summed.cause
            and summed.age_band = 'all'
    where
        coalesce(totals.is_provisional = summed.is_provisional, true)
        and coalesce(totals.race_basis = summed.race_basis, true)
        and (
            summed.deaths is null
            or (totals.cause_list = 'all' and totals.imputed = 0 and abs(totals.deaths - summed.deaths) < 0.5)
            or (
                totals.cause_list != 'all'
                and totals.imputed = 0
                and totals.deaths >= summed.lower
                and (totals.deaths <= summed.upper or not summed.counts_unstated_age)
            )
        )
),

counts as (
    select * exclude (upper, counts_unstated_age) from summed
    anti join usable_totals using (series_id, cause_list, cause, age_band)
    union all by name
    select
        series_id,
        cause_list,
        cause,
        age_band,
        race_basis,
        is_provisional,
        deaths,
        lower,
        imputed,
        variance,
        cell_key
    from usable_totals
    union all by name
    -- The linked file serves where the infants' deaths are not given otherwise.
    select
        series_id,
        'all' as cause_list,
        'all' as cause,
        'linked' as age_band,
        race_basis,
        is_provisional,
        value as deaths,
        lower,
        imputed,
        variance,
        cell_key
    from {{ ref('int_counts') }}
    where
        measure = 'linked_infant_deaths'
        and series_id not in (
            select summed.series_id from summed
            where summed.age_band = '<1' and summed.cause_list = 'all'
        )
),

marked as (
    select
        *,
        {{ is_protected('series_id') }} as is_protected
    from counts
),

protected as (
    select
        counts.*,
        if(
            is_protected,
            coalesce({{ protected('counts.deaths', 'nullif(cell_key, 0)', 'series_id || cause || age_band') }}, 0),
            round(counts.deaths, 5)
        ) as shown
    from marked as counts
    cross join {{ protection_rules() }}
)

select
    * exclude (lower, cell_key, shown) replace (
        shown as deaths, variance + if(is_protected, {{ noise_variance() }}, 0) as variance
    ),
    if(is_protected and protected.deaths > 0, shown / protected.deaths, 1) as protection_factor,
    imputed < 1e-6 and not is_protected as is_exact,
    -- A count is small if it may be, and so is one that is an estimate from end to end.
    round(if(imputed < 1e-6, shown, least(lower, shown)), 5) < {{ setting('min_count') }}
    or imputed > 0.999 * shown
    or shown = 0 as is_small
from protected
where shown > 0 or cause_list = 'all' or not is_protected
