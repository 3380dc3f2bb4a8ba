-- Deaths and population in the usual age groups, as they may be published. A protected series has only its protected
-- counts: what they leave of a cause's total is spread over its hidden ages, in the pattern that all such series show.
-- A cause needs a total that may be shown. A public series that lacks some age or that total has its modelled deaths.
with people as (
    select
        counts.series_id,
        bands.age_band,
        bands.age,
        bands.age_end,
        sum(least(counts.age_end, bands.age_end) - greatest(counts.age, bands.age)) as years,
        -- Ages 0-4 are split evenly.
        sum(counts.value * least((bands.age_end - bands.age) / (counts.age_end - counts.age), 1)) as population
    from {{ ref('int_counts') }} as counts
    inner join {{ ref('age_bands') }} as bands on counts.age < bands.age_end and counts.age_end > bands.age
    where
        counts.measure = 'population' and counts.age >= 0 and bands.standard_weight is not null
        and (counts.age_end <= 5 or (counts.age >= bands.age and counts.age_end <= bands.age_end))
    group by all
    having years = bands.age_end - bands.age and population > 0
),

lists as (
    select
        * replace (inner_ages & ~{{ age_bit(1) }} as inner_ages),
        inner_ages & {{ age_bit(1) }} != 0 as has_infants_joined
    from {{ ref('int_cause_lists') }}
    where series_id in (
            select series.series_id from {{ ref('int_rate_series') }} as series
            where series.withheld_reason is null
        )
),

{% set is_wanted = "(cause_list != 'detailed' or cause in (select cause from " ~ ref('int_scenarios') ~ "))" %}
cells as not materialized (
    select * from {{ ref('int_rate_cells') }}
    where {{ is_wanted }}
),

totals as (
    select * from {{ ref('int_band_counts') }}
    where
        age_band = 'all' and not is_small and imputed <= {{ setting('max_imputed_share') }} * deaths
        and {{ is_wanted }}
),

covered as (
    select
        people.* exclude (years, age_band),
        if(lists.has_infants_joined and people.age < 5, '0-4', people.age_band) as age_band,
        lists.cause_list,
        bit_or({{ covered_ages('people.age', 'people.age_end') }}) over of_list as given_ages,
        count(*) over of_list = 11 as has_every_age
    from lists
    inner join people on lists.series_id = people.series_id
    semi join totals on lists.series_id = totals.series_id and lists.cause_list = totals.cause_list
    where {{ gives_band('lists', 'people') }}
    window of_list as (partition by lists.series_id, lists.cause_list)
    qualify count_if(lists.cause_list = 'all') over (partition by lists.series_id) = 11
),

protected as (
    select
        covered.*,
        totals.cause,
        totals.deaths as total,
        {{ protected('cells.deaths', 'nullif(cells.cell_key, 0)', 'series_id || cause || covered.age_band') }} as shown
    from totals
    inner join covered using (series_id, cause_list)
    left join cells using (series_id, cause_list, cause, age)
    cross join {{ protection_rules() }}
    where totals.is_protected
),

weighted as (
    select
        *,
        population * (coalesce(sum(shown) over alike, 0) + 0.5) / sum(population) over alike as weight
    from protected
    window alike as (partition by cause_list, cause, age)
),

spread as (
    select
        * exclude (total, shown, weight),
        shown is not null as is_shown,
        if(shown is null, weight / sum(if(shown is null, weight, 0)) over own, 1) as part,
        coalesce(shown, greatest(total - coalesce(sum(shown) over own, 0), 0) * part) as deaths
    from weighted
    window own as (partition by series_id, cause_list, cause)
)

select
    * exclude (part),
    deaths + part * {{ noise_variance() }} as variance
from spread
union all by name
select
    covered.*,
    totals.cause,
    true as is_shown,
    coalesce(cells.deaths, 0) as deaths,
    coalesce(cells.deaths + cells.variance, 0) as variance
from totals
inner join covered using (series_id, cause_list)
left join cells using (series_id, cause_list, cause, age)
where not totals.is_protected and (cells.deaths is not null or cause_list = 'all')
union all by name
select
    * exclude (own_variance, shared_error),
    'all' as cause_list,
    'all' as cause,
    {{ covered_ages(0, 200) }} as given_ages,
    true as has_every_age,
    true as is_shown,
    own_variance + shared_error * sum(shared_error) over (partition by series_id) as variance
from {{ ref('int_modelled_bands') }}
anti join covered using (series_id)
where not {{ is_protected('series_id') }}
qualify min(population) over (partition by series_id) >= 1
