-- The figure to quote for every series, indicator and cause. Life expectancy has the verdicts and ranks of its own
-- marts. The others get theirs here, by the same rules: rank 1 is the healthiest, and an unreliable rate has neither.
{% set keys = 'period, area_type, area_code, sex, population_group' %}
with series as (
    select
        keys.series_id,
        keys.year_to::integer as year,
        {{ period('keys.year_from', 'keys.year_to') }} as period,
        keys.sex,
        keys.population_group,
        areas.* exclude (area_key),
        levels.area_level,
        coalesce(rated.population, tabled.person_years) as population
    from {{ ref('int_series_keys') }} as keys
    inner join {{ ref('int_areas') }} as areas using (area_key)
    inner join {{ ref('int_area_levels') }} as levels using (area_key)
    left join {{ ref('int_rate_series') }} as rated using (series_id)
    left join {{ ref('int_series') }} as tabled using (series_id)
),

-- A cause may be in several lists.
rates as (
    select
        series.series_id,
        rates.* rename (measure as indicator)
    from {{ ref('mortality_rates') }} as rates
    inner join series using ({{ keys }})
    where rates.value is not null
    qualify row_number() over (
            partition by series.series_id, rates.cause, rates.measure order by {{ list_order('rates.cause_list') }}
        ) = 1
),

expectancies as (
    select
        *,
        {{ series_of('table_id') }} as series_id,
        table_type = 'modelled' as is_modelled
    from {{ ref('life_expectancy') }}
    where is_preferred
),

ranks as (
    select
        table_id,
        age,
        arg_max(rank, rank_scope) as rank,
        max(rank) filter (where rank_scope = 'nation') as national_rank
    from {{ ref('rankings') }}
    group by all
),

figures as (
    select
        * exclude (year, period, area_code, area_name, area_type, sex, population_group),
        if(indicator = 'infant_mortality_rate', 1000, 100000) * deaths / value as own_population
    from rates
    union all by name
    select
        modelled.series_id,
        modelled.measure as indicator,
        modelled.value,
        modelled.value * modelled.error as se,
        modelled.value * exp(-{{ z_95() }} * modelled.error) as lower,
        modelled.value * exp({{ z_95() }} * modelled.error) as upper,
        true as is_modelled,
        tables.is_provisional,
        tables.is_synthetic,
        coalesce(series.caution, tables.caution) as caution,
        series.is_doubtful is not true and ranks.table_id is not null as is_reliable
    from {{ ref('int_modelled_rates') }} as modelled
    inner join expectancies as tables on modelled.series_id = tables.series_id and tables.age = 0
    left join ranks on tables.table_id = ranks.table_id and ranks.age = 0
    left join {{ ref('int_rate_series') }} as series on modelled.series_id = series.series_id
    anti join rates
        on modelled.series_id = rates.series_id and modelled.measure = rates.indicator and rates.cause = 'all'
    union all by name
    select
        {{ series_of('table_id') }} as series_id,
        'healthy_life_expectancy' as indicator,
        healthy_years as value,
        se_healthy_years as se,
        healthy_years_lower as lower,
        healthy_years_upper as upper,
        table_type = 'modelled' as is_modelled,
        is_provisional,
        is_synthetic,
        caution
    from {{ ref('healthy_life_expectancy') }}
    where is_preferred and age = 0
    union all by name
    select
        series_id,
        table_id,
        age,
        if(age = 0, 'life_expectancy', 'life_expectancy_65') as indicator,
        ex as value,
        sqrt({{ total_variance('expectancies') }}) as se,
        ex_lower as lower,
        ex_upper as upper,
        is_modelled,
        is_provisional,
        is_synthetic,
        caution
    from expectancies
),

placed as (
    select
        figures.* replace (coalesce(figures.cause, 'all') as cause, figures.is_reliable is not false as is_reliable),
        series.* exclude (series_id),
        hash({{ to_hash("figures.indicator || coalesce(figures.cause, 'all') || coalesce(figures.ages, 'all')") }})
            as kind_id,
        if(figures.indicator like '%expectancy%', -1, 1) * round(figures.value, 10) as ill_health
    from figures
    inner join series on figures.series_id = series.series_id
),

parents as (
    select
        own.series_id,
        own.kind_id,
        arg_min(
            struct_pack(
                parent.area_name, parent.value, parent.se, parent.is_reliable,
                share := least(own.population / parent.population, 1)
            ),
            ancestors.distance
        ) as parent
    from placed as own
    inner join {{ ref('int_ancestors') }} as ancestors on own.series_id = ancestors.series_id
    inner join placed as parent on ancestors.ancestor_id = parent.series_id and own.kind_id = parent.kind_id
    where own.table_id is null
    group by all
),

-- Where a cause is hidden in many peers, the others are not typical.
peer_means as (
    select
        own.series_id,
        own.kind_id,
        avg(others.value) as peer_value,
        sum(others.se * others.se) / pow(count(*), 2) as peer_variance
    from placed as own
    inner join (  -- noqa: ST05
        select *, count(*) over (partition by area_type, area_code) as peer_count from {{ ref('peers') }}  -- noqa: LT09
    ) as peers using (area_type, area_code)
    inner join placed as others
        on
            (own.period, own.area_type, peers.peer_area_code, own.sex, own.population_group, own.kind_id)
            = (others.period, others.area_type, others.area_code, others.sex, others.population_group, others.kind_id)
    group by all
    having count(*) >= 2 * any_value(peers.peer_count) / 3
)

select
    placed.year,
    placed.period,
    placed.area_code,
    placed.area_name,
    placed.area_type,
    placed.sex,
    placed.population_group,
    placed.is_provisional,
    placed.is_synthetic,
    placed.indicator,
    placed.cause,
    coalesce(placed.short_name, 'all') as short_name,
    placed.value,
    placed.lower,
    placed.upper,
    case
        when placed.indicator like '%expectancy%' then 'years'
        when placed.indicator = 'ypll_75_rate' then 'years lost per 100,000 people under 75'
        when placed.indicator = 'infant_mortality_rate' then 'deaths per 1,000 births'
        else 'deaths per 100,000 people'
    end as unit,
    coalesce(placed.deaths, if(placed.indicator in ('life_expectancy', 'age_adjusted_rate'), totals.deaths, null))
        as deaths,
    round(if(placed.indicator in ('crude_rate', 'infant_mortality_rate'), placed.own_population, placed.population))
        as population,
    placed.is_modelled is true as is_modelled,
    placed.is_reliable,
    coalesce(comparisons.parent_area_name, (parents.parent).area_name) as parent_area_name,
    coalesce(comparisons.parent_ex, (parents.parent).value) as parent_value,
    coalesce(comparisons.verdict, if(placed.is_reliable and (parents.parent).is_reliable, {{ verdict(
        'placed.value - (parents.parent).value',
        error_against_parent('pow(placed.se, 2)', 'pow((parents.parent).se, 2)', '(parents.parent).share'),
        '(parents.parent).share'
    ) }}, null)) as verdict,
    {% for name, scope in [('rank', 'placed.parent_area_key'), ('national_rank', 'placed.is_in_nation')] %}
        case
            when placed.table_id is not null then ranks.{{ name }}
            when placed.is_reliable and placed.area_type != 'nation' then rank() over (
                    partition by
                        placed.period, placed.sex, placed.population_group, placed.kind_id, placed.area_type,
                        placed.area_level, placed.grouping, placed.is_synthetic, placed.is_reliable, {{ scope }}
                    order by placed.ill_health
                )
        end::integer as {{ name }},
    {% endfor %}
    peer_means.peer_value,
    if(placed.is_reliable, {{ verdict(
        'placed.value - peer_means.peer_value', 'sqrt(pow(placed.se, 2) + peer_means.peer_variance)'
    ) }}, null) as peer_verdict,
    patterns.ratio_to_expected,
    patterns.is_unusually_high and nullif(placed.is_reliable, false) as is_unusually_high,
    placed.caution
from placed
left join parents using (series_id, kind_id)
left join peer_means using (series_id, kind_id)
left join ranks using (table_id, age)
left join {{ ref('area_comparisons') }} as comparisons using (table_id, age)
left join {{ ref('int_cause_patterns') }} as patterns using (series_id, cause_list, cause)
left join rates as totals
    on placed.series_id = totals.series_id and totals.cause = 'all' and totals.indicator = 'crude_rate'
