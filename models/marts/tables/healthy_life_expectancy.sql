-- Years that can be expected in good health, with a 95% interval: of the tables that are shown, at the ages
-- whose life expectancy is.
with tables as (
    select * replace (is_synthetic or {{ is_synthetic('series_id', 'prevalence') }} as is_synthetic)
    from {{ ref('int_disclosure_gate') }}
    where is_shown
),

healthy as (
    select
        *,
        sqrt(se_from_prevalence ** 2 + se_from_mortality ** 2) as se_healthy_years
    from {{ ref('int_sullivan') }}
    semi join {{ ref('life_expectancy') }} using (table_id, age)
)

select
    {{ table_keys('tables') }},
    healthy.age,
    healthy.healthy_years,
    healthy.se_healthy_years,
    {{ interval_95('healthy_years', 'healthy.healthy_years', 'healthy.se_healthy_years') }},
    healthy.se_from_prevalence,
    healthy.se_from_mortality,
    healthy.ex,
    100 * healthy.healthy_years / healthy.ex as percent_healthy,
    if(healthy.is_acs, 'acs_disability', 'supplied') as prevalence_source,
    nullif(concat_ws(
        ' ',
        tables.caution,
        if(healthy.is_coarse, 'It takes one prevalence for ages that differ widely in health.', null),
        if(
            healthy.may_be_healthy,
            'Its prevalence is over a half and does not rise with age, so it may be the healthy share.', null
        ),
        case
            when healthy.is_acs
                then 'Its disability is from the American Community Survey, which leaves out people in institutions '
                    || 'such as nursing homes, so its healthy years are likely too high.'
        end,
        case
            when healthy.se_from_prevalence is null
                then 'Its prevalence lacks a sample size or margin of error, so it has no interval.'
        end
    ), '') as caution
from healthy
inner join tables on healthy.table_id = tables.table_id
