-- Rates weighted to the 2000 U.S. standard population: of deaths, and of the years that they lose
-- before 75. Each death adds its group's weight over its group's population. Groups that the deaths or
-- the population do not tell apart are merged, as far as a life table would allow.
with groups as (
    select * from {{ ref('age_bands') }}
    where standard_weight is not null
),

bands as (
    {{ ages_of_bands() }}
),

measures as (
    select
        'age_adjusted_rate' as measure,
        'all' as age_band,
        * exclude (age_band),
        1 as loss,
        true as is_edge
    from groups
    union all
    select
        'ypll_75_rate' as measure,
        '<75' as age_band,
        * exclude (age_band),
        years_lost as loss,
        years_lost != lag(years_lost, 1, 0) over (order by age) as is_edge
    from groups
    where years_lost is not null
),

spans as (
    select
        measure,
        min(age) as age,
        max(age_end) as age_end,
        sum(standard_weight) as standard_weight,
        bit_or({{ age_bit('age') }}) filter (where is_edge) as edges
    from measures
    group by measure
),

lists as (
    select
        lists.series_id,
        lists.cause_list,
        lists.is_limited,
        lists.age,
        lists.age_end,
        lists.inner_ages as inner_death_ages,
        lists.covered_ages & series.covered_ages as covered_ages,
        lists.inner_ages | series.inner_ages as inner_ages
    from {{ ref('int_cause_lists') }} as lists
    inner join {{ ref('int_rate_series') }} as series on lists.series_id = series.series_id
),

-- Years lost need the deaths in every one of their own groups.
planned as (
    select
        lists.series_id,
        lists.cause_list,
        spans.measure,
        spans.edges & ~lists.inner_ages as edges,
        -- At some ages only, the weights are those of the standard's people of those ages.
        if(spans.measure = 'age_adjusted_rate' and lists.is_limited, 1 / (
            select sum(groups.standard_weight) from groups
            where groups.age >= lists.age and groups.age_end <= lists.age_end
        ), 1) as scale
    from lists
    cross join spans
    where
        case spans.measure
            when 'age_adjusted_rate' then {{ gives_band('lists', 'lists') }}
            else {{ gives_band('lists', 'spans') }} and (spans.edges & lists.inner_death_ages) = 0
        end
),

labelled as (
    select
        grids.edges,
        measures.*,
        {{ group_start('(~grids.edges)', 'measures.age') }} as stratum
    from (select distinct measure, edges from planned) as grids  -- noqa: LT09, ST05
    inner join measures using (measure)
),

strata as (
    select
        labelled.measure,
        labelled.age_band,
        labelled.edges,
        labelled.age,
        least(labelled.age_end, 95) as age_end,
        labelled.stratum,
        -- Ages 0 and 1-4 have the weights of their lengths, so little is lost by joining them.
        labelled.edges >> 3 != spans.edges >> 3 as is_merged,
        max(labelled.age_end) over stratum_rows as stratum_end,
        100000 * labelled.loss * sum(labelled.standard_weight) over stratum_rows / spans.standard_weight as weight
    from labelled
    inner join spans using (measure)
    window stratum_rows as (partition by labelled.measure, labelled.edges, labelled.stratum)
),

grids as (
    select
        measure,
        edges,
        age_band,
        is_merged,
        dense_rank() over (order by measure, edges) as grid_id
    from strata
    group by measure, edges, age_band, is_merged
    having bool_and({{ is_narrow('stratum', 'stratum_end') }})
),

grid_strata as materialized (
    select * from strata
    inner join grids using (measure, edges, age_band, is_merged)
),

gridded as materialized (
    select
        planned.series_id,
        planned.cause_list,
        planned.scale,
        grids.grid_id
    from planned
    inner join grids using (measure, edges)
),

populations as (
    select
        counts.series_id,
        bands.band_age as age,
        sum(counts.value) as population
    from {{ ref('int_counts') }} as counts
    inner join bands on counts.age = bands.age
    where counts.measure = 'population' and bands.standard_weight is not null
    group by all
),

stratum_populations as (
    select
        used.series_id,
        used.grid_id,
        strata.stratum,
        sum(populations.population) as population
    from (select distinct series_id, grid_id from gridded) as used  -- noqa: LT09, ST05
    inner join populations using (series_id)
    inner join grid_strata as strata using (grid_id, age)
    group by all
),

standard as (
    {{ standard_rates() }}
),

weights as materialized (
    select
        stratum_populations.series_id,
        strata.grid_id,
        strata.age,
        strata.weight / nullif(stratum_populations.population, 0) as weight,
        populations.population * list_avg(standard.rates[strata.age + 1:strata.age_end]) as expected
    from stratum_populations
    inner join grid_strata as strata using (grid_id, stratum)
    left join populations using (series_id, age)
    inner join {{ ref('int_rate_series') }} using (series_id)
    inner join standard using (sex)
),

-- The mean weight of the deaths that the standard schedule expects, and their variance over it. A protected series
-- with an empty group has no rate, whether or not anyone died in it.
heaviest as (
    select
        series_id,
        grid_id,
        max(weight) as largest_weight,
        weighted_avg(weight, expected) as mean_weight,
        weighted_avg(weight, weight * expected) - mean_weight as weight_spread
    from weights
    group by series_id, grid_id
    having count(weight) = count(*) or not {{ is_protected('series_id') }}
),

-- In a whole that is summed from groups, the deaths with no age are mostly those of unstated origin,
-- whose ages the files leave out. An official rate has them, so they are shared out.
wholes as (
    with recursive reached as (
        select series_id from {{ ref('int_group_sums') }}
        where holds_unstated_origin
        union
        select memberships.series_id from {{ ref('int_memberships') }} as memberships
        inner join reached on memberships.member_series_id = reached.series_id
    )

    select * from reached
),

factors as (
    select
        series_id,
        cause_list,
        sum(deaths) / nullif(sum(deaths) filter (where age < 200), 0) as factor
    from {{ ref('int_rate_cells') }}
    semi join wholes using (series_id)
    where cause_list = 'all'
    group by all
),

rates as (
    select
        cells.series_id,
        cells.cause_list,
        cells.cause,
        weights.grid_id,
        sum(weights.weight * cells.deaths * coalesce(factors.factor, 1)) as value,
        sum(weights.weight * weights.weight * (cells.deaths + cells.variance)) as variance,
        sum(weights.weight * weights.weight * cells.variance) as imputed_variance,
        sum(weights.weight * cells.imputed) as imputed
    from {{ ref('int_rate_cells') }} as cells
    inner join weights using (series_id, age)
    left join factors using (series_id, cause_list)
    group by all
    -- Deaths in a group with no people have no rate.
    having not bool_or(weights.weight is null and cells.deaths >= 0.5)
)

select
    * exclude (grid_id, edges, scale) replace (
        {% for column in ['value', 'imputed', 'largest_weight', 'mean_weight', 'weight_spread'] %}
            scale * {{ column }} as {{ column }},
        {% endfor %}
        scale * scale * variance as variance,
        scale * scale * imputed_variance as imputed_variance
    )
from rates
inner join gridded using (series_id, cause_list, grid_id)
inner join heaviest using (series_id, grid_id)
inner join grids using (grid_id)
where value is not null
