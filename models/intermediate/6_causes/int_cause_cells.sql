-- A hidden count of a cause takes the expected value of a Poisson count within its bounds, at the
-- cause's share of deaths over all areas and groups of that year, sex and age, protected ones apart.
with kept as (
    select * from {{ ref('int_cause_ages') }}
),

all_causes as (
    select * from {{ ref('int_counts') }}
    where measure = 'deaths'
),

pooled as (
    select
        *,
        hash(year_to, sex, cause_list, cause, age, age_end, cell_key is null) as pool_id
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
    kept.cell_key,
    kept.file_id,
    kept.line,
    case
        when kept.lower >= kept.upper then kept.lower
        else coalesce(estimates.deaths, (kept.lower + kept.upper) / 2)
    end as deaths
from kept
left join estimates using (series_id, cause_list, cause, age)
