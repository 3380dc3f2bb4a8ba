-- Deaths by cause from one source and on one set of ages, for each series and list of causes.
-- They must match the series' deaths from all causes in race basis and in being provisional.
-- The finest ages win, unless a coarser count holds what they hide. A hidden count takes the
-- expected value of a Poisson count within its bounds, at the cause's share over all series.
with observations as (
    select
        *,
        {{ series_id() }} as series_id
    from {{ source('raw', 'cause_deaths') }}
    where age >= 0 and not is_partial and status != 'not_applicable'
),

series as (
    select * from {{ ref('int_series') }}
),

all_causes as (
    select * from {{ ref('int_counts') }}
    where measure = 'deaths' and age >= 0
),

sources as (
    select
        observations.series_id,
        observations.cause_list,
        observations.race_basis,
        observations.is_provisional,
        observations.data_as_of,
        observations.race_basis is not distinct from series.race_basis as is_same_basis,
        observations.data_as_of is not distinct from series.data_as_of as is_same_release
    from observations
    inner join series using (series_id, is_provisional)
    where series.population_group = 'all' or (observations.race_basis != series.race_basis) is not true
    group by all
),

-- Final counts of an unstated race basis join whichever basis wins.
chosen_sources as (
    select * from sources
    window best as (
        partition by series_id, cause_list
        order by is_provisional and is_same_release desc, if(is_provisional, data_as_of, null) desc,
        race_basis is null, is_same_basis desc, race_basis desc
    )
    qualify
        coalesce(race_basis = first_value(race_basis) over best, true)
        and (not is_provisional or data_as_of is not distinct from first_value(data_as_of) over best)
),

cells as (
    select
        observations.series_id,
        observations.cause_list,
        observations.cause,
        observations.age,
        observations.age_end,
        max(observations.lower) as lower,
        min(observations.upper) as upper,
        min(observations.file_id) as file_id
    from observations
    semi join chosen_sources
        on
            observations.series_id = chosen_sources.series_id
            and observations.cause_list = chosen_sources.cause_list
            and observations.is_provisional = chosen_sources.is_provisional
            and observations.race_basis is not distinct from chosen_sources.race_basis
            and observations.data_as_of is not distinct from chosen_sources.data_as_of
    group by all
),

-- In this order, a cell comes straight before the cells that lie within it.
nested as (
    select
        *,
        coalesce(lead(age) over ages < age_end, false) as is_subtotal,
        coalesce(max(age_end) over (ages rows between unbounded preceding and 1 preceding) > age, false) as is_within
    from cells
    window ages as (partition by series_id, cause_list, cause order by age asc, age_end desc)
),

better_subtotals as (
    select subtotals.*
    from nested as subtotals
    inner join nested as parts using (series_id, cause_list, cause)
    where
        subtotals.is_subtotal
        and parts.is_within
        and not parts.is_subtotal
        and parts.age >= subtotals.age
        and parts.age_end <= subtotals.age_end
    group by all
    having
        subtotals.lower > sum(parts.lower) + 1e-6
        or (subtotals.lower = subtotals.upper and sum(parts.upper) > sum(parts.lower))
),

candidates as (
    select * from nested
    where not is_subtotal
    union all
    select * from better_subtotals
),

kept as (
    select candidates.* exclude (is_subtotal, is_within)
    from candidates
    anti join better_subtotals as wider
        on
            candidates.series_id = wider.series_id
            and candidates.cause_list = wider.cause_list
            and candidates.cause = wider.cause
            and candidates.age >= wider.age
            and candidates.age_end <= wider.age_end
            and candidates.age_end - candidates.age < wider.age_end - wider.age
),

hidden_pools as (
    select distinct
        cause_list,
        cause,
        age,
        age_end
    from kept
    where lower < upper
),

exposures as (
    select
        kept.*,
        greatest(sum(all_causes.value), kept.lower, 1) as all_deaths
    from kept
    semi join hidden_pools using (cause_list, cause, age, age_end)
    inner join all_causes
        on
            kept.series_id = all_causes.series_id
            and kept.age < all_causes.age_end
            and kept.age_end > all_causes.age
    group by
        kept.series_id, kept.cause_list, kept.cause, kept.age, kept.age_end, kept.lower, kept.upper, kept.file_id
),

pools as (
    select
        cause_list,
        cause,
        age,
        list(series_id order by series_id) as series_ids,
        expected_counts(
            list(all_deaths order by series_id), list(lower order by series_id), list(upper order by series_id)
        ) as counts
    from exposures
    group by cause_list, cause, age, age_end
),

estimates as (
    select
        cause_list,
        cause,
        age,
        unnest(series_ids) as series_id,
        unnest(counts) as deaths
    from pools
)

select
    kept.*,
    if(kept.lower < kept.upper, coalesce(estimates.deaths, (kept.lower + kept.upper) / 2), kept.lower) as deaths
from kept
left join estimates using (series_id, cause_list, cause, age)
