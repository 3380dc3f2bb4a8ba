-- Deaths by cause from one source and on one set of ages, for each series and list of causes.
-- They must match the series' deaths from all causes, if any, in race basis and being provisional.
-- The finest ages win, unless a coarser count holds what they hide. A hidden count takes the
-- expected value of a Poisson count within its bounds, at the cause's share of deaths over all
-- areas and groups of that year, sex and age.
with observations as (
    select
        *,
        {{ series_id() }} as series_id,
        coalesce(race_basis, '') as basis,
        coalesce(if(is_provisional, data_as_of, null), date '1900-01-01') as released_on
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
    select distinct
        observations.series_id,
        observations.cause_list,
        observations.is_provisional,
        observations.basis,
        observations.released_on,
        observations.race_basis = series.race_basis as is_same_basis,
        observations.released_on = series.data_as_of as is_same_release
    from observations
    left join series on observations.series_id = series.series_id and series.deaths is not null
    where
        coalesce(observations.is_provisional = series.is_provisional, true)
        and (observations.population_group = 'all' or coalesce(is_same_basis, true))
),

-- Counts of an unstated race basis join whichever basis wins.
chosen_sources as (
    select * from sources
    window
        best as (
            partition by series_id, cause_list
            order by is_provisional asc, is_same_release desc, released_on desc, is_same_basis desc, basis desc
        )
    qualify
        is_provisional = first_value(is_provisional) over best
        and released_on = first_value(released_on) over best
        and basis in ('', first_value(basis) over best)
),

cells as (
    select
        observations.series_id,
        {{ period('observations.year_from', 'observations.year_to') }} as period,
        observations.year_to,
        observations.is_provisional,
        observations.sex,
        observations.cause_list,
        observations.cause,
        observations.age,
        observations.age_end,
        max(observations.lower) as lower,
        min(observations.upper) as upper,
        max(observations.race_basis) as race_basis,
        min(observations.file_id) as file_id
    from observations
    semi join chosen_sources using (series_id, cause_list, is_provisional, basis, released_on)
    group by all
),

-- In this order, a cell comes straight before the cells that lie within it.
nested as (
    select
        *,
        coalesce(lead(age) over ages < age_end, false) as is_subtotal,
        max(age_end) over (ages rows between unbounded preceding and 1 preceding) > age as is_within
    from cells
    window ages as (partition by series_id, cause_list, cause order by age asc, age_end desc)
),

-- To be rid of a hidden count, ages are merged into groups of ten years or an open one, no more.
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
        subtotals.lower > sum(parts.upper) + 1e-6
        or (
            subtotals.lower = subtotals.upper
            and sum(parts.upper) > sum(parts.lower)
            and (subtotals.age_end - subtotals.age <= 10 or subtotals.age >= 85)
        )
),

candidates as (
    select * exclude (is_subtotal, is_within) from nested
    where not is_subtotal
    union all
    select * exclude (is_subtotal, is_within) from better_subtotals
),

kept as (
    select candidates.*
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

pooled as (
    select
        *,
        hash(year_to, sex, cause_list, cause, age, age_end) as pool_id
    from kept
    qualify bool_or(lower < upper) over (partition by pool_id)
),

exposures as (
    select
        pooled.*,
        greatest(sum(all_causes.value), 1) as all_deaths
    from pooled
    inner join all_causes
        on
            pooled.series_id = all_causes.series_id
            and pooled.age < all_causes.age_end
            and pooled.age_end > all_causes.age
    group by all
),

pools as (
    select
        cause_list,
        cause,
        age,
        list(series_id order by series_id) as series_ids,
        expected_counts(
            list(all_deaths order by series_id),
            list(lower order by series_id),
            list(upper order by series_id)
        ) as counts
    from exposures
    group by pool_id, cause_list, cause, age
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
    kept.series_id,
    kept.period,
    kept.is_provisional,
    kept.race_basis,
    kept.cause_list,
    kept.cause,
    kept.age,
    kept.age_end,
    kept.lower,
    kept.upper,
    kept.file_id,
    case
        when kept.lower >= kept.upper then kept.lower
        else coalesce(estimates.deaths, (kept.lower + kept.upper) / 2)
    end as deaths
from kept
left join estimates using (series_id, cause_list, cause, age)
