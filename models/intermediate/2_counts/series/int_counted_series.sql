-- One row per series that could have a table: what is known of it and, where its counts allow
-- no table, why. An area with population alone is listed where its peers have deaths. A small
-- area can still be modelled if it has deaths and population at 60 of the ages under 85.
-- A protected series with too few deaths to publish cannot be told from one that has none. It still informs
-- the model, which would otherwise see only the small series that had many deaths.
with published as (
    select series_id from {{ ref('int_protected_series') }}
    where deaths is not null
    union
    select series_id from {{ ref('int_sources') }}
    where measure = 'deaths' and not has_ages and {{ is_for_tables() }}
),

-- A region is listed for part of a year if any member is, and has no protected total of its own.
partial_sums as (
    select region_key from {{ ref('int_regions') }}
    where {{ is_strict() }}
),

keys as (
    select
        * replace (
            {% for flag in ['has_death_file', 'is_partial'] %}
                {{ flag }} and (
                    not ({{ is_protected('series_id') }} or (is_partial and area_key in (select * from partial_sums)))
                    or series_id in (select published.series_id from published)
                ) as {{ flag }}{{ ',' if loop.first }}
            {% endfor %}
        )
    from {{ ref('int_series_keys') }}
),

areas as (
    select * from {{ ref('int_areas') }}
),

counts as not materialized (
    select * from {{ ref('int_table_counts') }}
    where measure = 'population' or (measure = 'deaths' and not {{ has_too_few_deaths('series_id') }})
),

age_groups as (
    select * from {{ ref('int_age_groups') }}
),

regions as (
    select * from {{ ref('int_regions') }}
),

totals as (
    select
        measure,
        series_id,
        sum(value) as total,
        sum(imputed) as imputed,
        min(race_basis) as race_basis,
        arg_max_null(vintage, age) as vintage,
        bool_or(is_provisional) as is_provisional,
        min(data_as_of) as data_as_of,
        bool_or(is_stale) as is_stale,
        min(vintage) as first_vintage,
        bool_or(is_summed) as is_summed,
        200 - sum(age_end - age) filter (where age >= 0) as missing_years
    from counts
    group by all
),

with_gaps as (
    select * from totals
    where missing_years != 0
),

reaches as (
    select
        measure,
        series_id,
        age,
        age_end,
        lead(age, 1, 200) over (partition by measure, series_id order by age) as next_age
    from counts
    semi join with_gaps using (measure, series_id)
    where age >= 0
),

gaps as (
    select
        measure,
        series_id,
        if(min(age) > 0, 0, min(age_end) filter (where next_age > age_end)) as first_missing_age,
        nullif(concat_ws(
            ', and ',
            'under ' || nullif(min(age), 0),
            string_agg(age_end || if(next_age = 200, ' and over', ' to ' || next_age - 1), ', and ' order by age)
            filter (where next_age > age_end)
        ), '') as missing_ages
    from reaches
    group by all
),

measures as (
    select * from totals
    left join gaps using (measure, series_id)
),

grids as (
    select
        series_id,
        sum(age_end - age) = 200 as is_whole,
        max(age) as open_age,
        max(age_end - age) filter (where age_end < 200) as widest_group,
        sum(least(age_end, 85) - least(age, 85)) >= 60
        and bool_and({{ is_narrow('age', 'age_end') }})
        and sum(population) > 0
        -- Among more than a few hundred people, no deaths at all is more likely a fault than luck.
        and (sum(deaths) > 0 or sum(population) <= 300) as has_enough_ages
    from age_groups
    group by all
),

-- Two sets of counties that do not nest, where the input has both or the year is past the change.
regroupings as (
    select
        year,
        string_split(old_codes, ' ') as old_codes,
        string_split(new_codes, ' ') as new_codes
    from {{ ref('county_changes') }}
    where kind = 'regrouped'
),

rival_sets as (
    select
        areas.area_key,
        list_contains(regroupings.old_codes, areas.area_key) as is_old,
        regroupings.year,
        count(distinct is_old) over (partition by regroupings.old_codes) = 2 as has_both,
        format(
            'the state''s {} counties and {} planning regions do not match, and the Census Bureau gives only the '
            || 'regions from Vintage {} on; Vintage {} is the last to have the old counties',
            len(regroupings.old_codes), len(regroupings.new_codes), regroupings.year, regroupings.year - 1
        ) as mismatch
    from areas
    inner join regroupings on list_contains(regroupings.old_codes || regroupings.new_codes, areas.area_key)
),

joined as (
    select
        keys.*,
        {{ period('keys.year_from', 'keys.year_to') }} as period,
        areas.* exclude (area_key),
        areas.area_type in ('county', 'custom') and grids.has_enough_ages is true as is_fitted,
        coalesce(deaths.race_basis, population.race_basis) as race_basis,
        population.vintage as population_vintage,
        coalesce(deaths.is_provisional, keys.is_partial) as is_provisional,
        deaths.data_as_of,
        coalesce(population.is_stale, false) as is_population_repeated,
        coalesce(population.is_stale or population.first_vintage < keys.year_to, false) as is_population_stale,
        grids.open_age as last_age,
        grids.widest_group,
        deaths.is_summed or population.is_summed as is_summed,
        population.total as person_years,
        deaths.total as deaths,
        coalesce(deaths.imputed / nullif(deaths.total, 0), 0) as imputed_share,
        case
            when deaths.total is null and keys.is_partial
                then {{ reason('partial_year', "'the deaths cover only part of the year'") }}
            when rival_sets.is_old
                and population.total is null
                and keys.year_to < rival_sets.year
                and rival_sets.has_both
                then {{ reason('no_population', 'rival_sets.mismatch') }}
            when if(
                    rival_sets.is_old,
                    population.total is null and keys.year_to >= rival_sets.year,
                    rival_sets.has_both and deaths.total is null and not keys.has_death_file
                )
                then {{ reason('other_counties', 'rival_sets.mismatch') }}
            when deaths.total is null and not keys.has_death_file
                and (areas.grouping is null or {{ has_too_few_deaths('keys.series_id') }})
                and bool_or({{ is_protected('keys.series_id') }}) over (partition by keys.year_to, areas.area_type)
                then {{ reason('few_deaths', "'withheld: too few deaths to publish, or none'") }}
            when deaths.total is null and keys.area_key in (select region_key from regions)
                then {{ reason('no_deaths', "'deaths by age are missing for a member of the region'") }}
            when deaths.total is null and keys.has_death_file
                then {{ reason('no_deaths', "'the files hold no deaths by age for it'") }}
            when deaths.total is null then {{ reason('no_deaths', "'population is given, but no deaths'") }}
            when deaths.total = 0 and population.total > 0
                then {{ reason('empty', "'nobody died, so there are no rates to build on'") }}
            when deaths.first_missing_age = 0 and deaths.missing_years = 1 and population.missing_years = 0
                then {{ reason('no_infant_deaths', "'deaths are missing at ages under 1'") }}
            when deaths.missing_ages is not null
                then {{ reason('no_deaths', "'deaths are missing at ages ' || deaths.missing_ages") }}
            when population.total is null
                then {{ reason('no_population', "'deaths are given, but no population by age'") }}
            when population.first_missing_age = 85
                then {{ reason('no_oldest_population', "'population is missing at ages ' || population.missing_ages") }}
            when population.missing_ages is not null
                then {{ reason('no_population', "'population is missing at ages ' || population.missing_ages") }}
            when grids.is_whole is not true
                then {{ reason('overlapping_ages', "'the age groups of the population overlap'") }}
            when population.total = 0 then {{ reason('empty', "'the population is zero'") }}
            when grids.open_age < 75
                then {{ reason(
                    'coarse_ages',
                    "format('the open age group starts at {}; a table needs 75 or later', grids.open_age)"
                ) }}
            when grids.widest_group > 15
                then {{ reason(
                    'coarse_ages',
                    "format('an age group is {} years wide; a table needs 15 at most', grids.widest_group)"
                ) }}
        end as skip
    from keys
    inner join areas on keys.area_key = areas.area_key
    left join measures as deaths on keys.series_id = deaths.series_id and deaths.measure = 'deaths'
    left join measures as population on keys.series_id = population.series_id and population.measure = 'population'
    left join rival_sets on keys.area_key = rival_sets.area_key
    left join grids on keys.series_id = grids.series_id
    where not {{ is_unknown_county('keys.area_key') }}
),

listed as (
    select * from joined
    qualify
        deaths is not null
        or has_death_file
        or (
            person_years is not null
            and bool_or(has_death_file or deaths is not null) over (
                partition by year_from, year_to, area_type, sex, population_group
            )
        )
)

select
    * exclude (has_death_file, skip) replace (
        is_partial and deaths is null as is_partial
    ),
    (is_fitted and deaths is not null) or (skip is null and area_type in ('county', 'custom')) as has_enough_ages,
    {{ skip_columns('skip') }},
    {{ is_protected('series_id') }} or (skip_code = 'few_deaths') is true as is_protected,
    if(skip_code = 'few_deaths', {{ has_synthetic_input() }}, {{ is_synthetic('series_id') }}) as is_synthetic
from listed
