-- The deaths of each cause in each band of ages that a rate or a ranking needs, where its counts
-- cover the band. Strict disclosure needs every band. At all ages, a total that is given replaces a
-- sum that is missing or holds estimates, if it agrees with that sum.
with lists as (
    select * from {{ ref('int_rate_lists') }}
),

bands as (
    select * from {{ ref('age_bands') }}
),

cells as (
    select * from {{ ref('int_rate_cells') }}
),

totals as (
    select * from {{ ref('int_all_age_totals') }}
    where measure = 'deaths' and cause != {{ residual_cause() }}
),

ranked_series as (
    select series_id from lists
    where cause_list = 'rankable'
),

wanted as (
    select
        lists.series_id,
        lists.cause_list,
        lists.race_basis,
        lists.is_provisional,
        bands.age_band,
        bands.age,
        bands.age_end
    from lists
    cross join bands
    where
        (
            {{ is_strict() }}
            or bands.age_band in ('all', '<75', '<1')
            or (
                bands.standard_weight is not null
                and lists.cause_list in ('all', 'rankable')
                and lists.series_id in (select ranked_series.series_id from ranked_series)
            )
        )
        and {{ gives_band('lists', 'bands') }}
),

summed as (
    select
        wanted.* exclude (age, age_end),
        cells.cause,
        {% for column in ['deaths', 'lower', 'upper', 'imputed', 'variance'] %}
            sum(if(cells.age >= wanted.age and cells.age < wanted.age_end, cells.{{ column }}, 0)) as {{ column }},
        {% endfor %}
        bool_or(cells.age = 200) as counts_unstated_age
    from wanted
    inner join cells using (series_id, cause_list)
    group by all
),

-- A total by cause must be of the same release as the series' deaths by age from all causes.
usable_totals as (
    select
        totals.*,
        'all' as age_band
    from totals
    left join lists on totals.series_id = lists.series_id and lists.cause_list = 'all'
    left join summed
        on
            totals.series_id = summed.series_id
            and totals.cause_list = summed.cause_list
            and totals.cause = summed.cause
            and summed.age_band = 'all'
    where
        coalesce(totals.is_provisional = coalesce(summed.is_provisional, lists.is_provisional), true)
        and coalesce(totals.race_basis = coalesce(summed.race_basis, lists.race_basis), true)
        and (
            summed.deaths is null
            or (totals.cause_list = 'all' and abs(totals.total - summed.deaths) < 0.5)
            or (
                totals.cause_list != 'all'
                and totals.imputed = 0
                and totals.total >= summed.lower
                and (totals.total <= summed.upper or not summed.counts_unstated_age)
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
        total as deaths,
        lower,
        imputed,
        variance
    from usable_totals
)

select
    * exclude (lower) replace (round(deaths, 5) as deaths),
    imputed < 1e-6 as is_exact,
    -- A count is small if it may be, and so is one that is an estimate from end to end.
    round(if(is_exact, deaths, lower), 5) < {{ setting('min_count') }}
    or imputed > 0.999 * deaths
    or deaths = 0 as is_small
from counts
