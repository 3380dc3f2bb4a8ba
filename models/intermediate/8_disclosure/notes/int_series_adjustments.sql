-- What was imputed, interpolated or assumed on the way to each series' rates. Some entries bear
-- only on graduated or on corrected tables. No entry gives a count away.
with series as (
    select * from {{ ref('int_series') }}
    where skip_code is null or has_enough_ages
),

counts as (
    select * from {{ ref('int_table_counts') }}
),

corrected as (
    select * from {{ ref('int_table_plan') }}
    where is_corrected
),

reference_years as (
    select distinct
        source_id,
        reference_year,
        area_key,
        is_shipped,
        crosses_vintages
    from {{ ref('int_vintage_factors') }}
),

of_counts as (
    select
        series_id,
        age,
        case
            when is_split then 'age_group_split'
            when measure = 'population' then 'population_interpolated'
            else 'hidden_count_imputed'
        end as kind,
        case
            when is_split
                then 'A wider age group of ' || measure || ' was split in the proportions of a finer, lesser source.'
            when measure = 'population' then 'A missing population was estimated from the neighbouring ages.'
            when age = -1 then 'A hidden count of deaths of unstated age was estimated.'
            else 'A hidden count of ' || replace(measure, '_', ' ') || ' was estimated.'
        end as detail
    from counts
    where lower < upper and value > 0
),

of_small_areas as (
    select
        series_id,
        age,
        'population_carried' as kind,
        format(
            'The population of {} is not given at {}, so the nearest year''s stands in{}.',
            carried_year, {{ ages_text('age', 'age_end') }}, if(is_held, ', held to the state''s total', '')
        ) as detail
    from {{ ref('int_carried_populations') }}
    where carried_year is not null
    union all
    select
        series_id,
        age,
        if(measure = 'deaths', 'infant_deaths_borrowed', 'infant_population_split') as kind,
        if(
            measure = 'deaths',
            'Its areas have no deaths under age 1, so they take their states'' infant death rate.',
            'The population of 0-4 was split at age 1 as its state''s is, or evenly where that is not known.'
        ) as detail
    from {{ ref('int_borrowed_infants') }}
    where age = 0
    union all
    select
        series_id,
        age,
        'age_borrowed' as kind,
        'Deaths or population are missing, so the rate follows the larger area''s at the area''s own level.' as detail
    from {{ ref('int_age_gaps') }}
),

-- In the steps below, each column is a kind of adjustment, and null where it was not made.
of_populations as (
    select
        series_id,
        case
            when bool_or(is_civilian)
                then 'Civilian estimates stand in for residents under 17 or from 65, where few are in the armed forces.'
        end as civilian_population,
        case
            when bool_or(is_stale) then 'The population, at some ages or all, repeats that of an earlier year.'
        end as stale_population,
        case
            when series_id in (select projected.series_id from {{ ref('int_projected_years') }} as projected)
                then 'The population given, at some ages or all, repeats an earlier year''s, so it was projected.'
        end as population_projected,
        case
            when bool_or(is_borrowed) then 'The population under 65 is from another Census vintage than that from 65.'
        end as mixed_vintages
    from counts
    where measure = 'population'
    group by series_id
),

of_deaths as (
    select
        series_id,
        case
            when max(noted_factor) > 1 then 'Deaths of unstated age were shared out over the stated ages.'
        end as unknown_age,
        format(
            'Deaths from age 1 were multiplied by classification ratios of {:.3f} to {:.3f}.',
            min(classification_ratio), max(classification_ratio)
        ) as classification_ratios,
        case
            when bool_or(is_linked) then 'Infant deaths are from the linked birth and infant death file.'
        end as linked_infant_deaths
    from {{ ref('int_deaths_adjusted') }}
    group by series_id
),

of_infants as (
    select
        series_id,
        0 as age,
        case
            when has_births and not has_own_factor
                then format('The national separation factor, {:.3f}, was used.', separation_factor)
        end as national_separation_factor,
        case
            when ends_with(births_source, 'sex_ratio')
                then 'Births of both sexes were split by the ' || replace(births_source, '_', ' ') || '.'
        end as births_split_by_sex,
        case
            when has_births and not has_previous_births
                then 'The births of the year before are not given; the year''s own stand in.'
        end as no_previous_births,
        case when not has_births then 'Births are not given; the population under 1 stands in.' end as no_births
    from {{ ref('int_infant_mortality') }}
),

of_graduation as (
    select
        series_id,
        age,
        'graduated' as bears_on,
        case
            when is_deaths_interpolated
                then 'A zero or negative count of deaths was interpolated from the neighbouring ages.'
        end as deaths_interpolated,
        case
            when is_population_interpolated
                then 'A zero or negative graduated population was interpolated from the neighbouring ages.'
        end as population_interpolated,
        case
            when is_split then 'Deaths at 1-4 were split into single ages by the pattern over all areas.'
        end as childhood_group_split
    from {{ ref('int_vital_rates') }}
    where is_deaths_interpolated or is_population_interpolated or is_split
),

of_splits as (
    select distinct
        series_id,
        'graduated' as bears_on,
        'Wide age groups were split into five-year groups along the standard schedule.' as wide_groups_split
    from {{ ref('int_five_year_counts') }}
    where is_split
),

of_references as (
    select
        corrections.series_id,
        'corrected' as bears_on,
        format(
            'Rates from 66 follow the {} of {}{}{}.',
            if(corrections.old_age_method = 'calibrated', 'official tables', 'Medicare blend'),
            array_to_string(list_sort(list(distinct refs.reference_year)), ', '),
            case
                when bool_and(sources.ratio_series_id = corrections.series_id) then ''
                when count(distinct refs.area_key) > 2 then ' for its states'
                else ' for ' || string_agg(distinct areas.area_name, ' and ' order by areas.area_name)
            end,
            if(bool_or(refs.is_shipped), ', through the ratios that come with lifetab', '')
        ) as old_age_reference,
        case
            when not corrections.is_vintage_corrected
                then 'The reference ratios could not be fully carried over to this population''s Census vintage.'
        end as vintage_not_corrected,
        case
            when corrections.is_vintage_corrected and bool_or(refs.crosses_vintages)
                then 'The reference ratios were carried over to this population''s Census vintage.'
        end as vintage_corrected
    from {{ ref('int_corrections') }} as corrections
    inner join {{ ref('int_correction_sources') }} as sources using (series_id)
    inner join reference_years as refs using (source_id)
    inner join {{ ref('int_areas') }} as areas on refs.area_key = areas.area_key
    semi join corrected on corrections.series_id = corrected.series_id
    group by corrections.series_id, corrections.old_age_method, corrections.is_vintage_corrected
    having corrections.old_age_method != 'medicare' or bool_or(sources.ratio_series_id != corrections.series_id)
),

steps as (
    select * from of_populations
    {% for step in ['deaths', 'infants', 'graduation', 'splits', 'references'] %}
        union all by name
        select * from of_{{ step }}
    {% endfor %}
),

of_steps as (
    unpivot steps
    on columns(lambda name: name not in ('series_id', 'bears_on', 'age'))
    into name kind value detail
),

entries as (
    select * from of_steps
    union all by name
    select * from of_counts
    union all by name
    select * from of_small_areas
)

select entries.* replace (nullif(entries.age, -1) as age) from entries
semi join series using (series_id)
