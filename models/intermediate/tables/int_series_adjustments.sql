-- What was imputed, interpolated or assumed on the way to each series' rates. `table_type` is
-- null where an entry bears on every type of table. No entry gives a count away.
with series as (
    select * from {{ ref('int_series') }}
    where skip_reason is null
),

counts as (
    select * from {{ ref('int_counts') }}
),

deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

plan as (
    select * from {{ ref('int_table_plan') }}
),

reference_years as (
    select * from {{ ref('int_references') }}
),

of_counts as (
    select
        series_id,
        age,
        case measure when 'population' then 'population_interpolated' else 'hidden_count_imputed' end as kind,
        case
            when measure = 'population' then 'A missing population was estimated from the neighbouring ages.'
            when age = -1 then 'A hidden count of deaths of unstated age was estimated.'
            else 'A hidden count of ' || replace(measure, '_', ' ') || ' was estimated.'
        end as detail
    from counts
    where imputed > 0
),

of_populations as (
    select
        series_id,
        unnest([
            if(bool_or(is_civilian), {
                'kind': 'civilian_population',
                'detail': 'Civilian estimates stand in for residents under 17 or from 65, where few serve in the armed forces.'
            }, null),
            if(bool_or(is_stale), {
                'kind': 'stale_population',
                'detail': 'The population, at some ages or all, repeats that of ' || min(vintage) || '.'
            }, null),
            if(bool_or(is_borrowed), {
                'kind': 'mixed_vintages',
                'detail': 'The population under 65 is from another Census vintage than that from 65.'
            }, null)
        ], recursive := true)
    from counts
    where measure = 'population'
    group by series_id
),

of_deaths as (
    select
        series_id,
        unnest([
            if(max(unknown_age_factor) > 1, {
                'kind': 'unknown_age',
                'detail': 'Deaths of unstated age were shared out over the stated ages.'
            }, null),
            if(count(classification_ratio) > 0, {
                'kind': 'classification_ratios',
                'detail': format(
                    'Deaths from age 1 were multiplied by classification ratios of {:.3f} to {:.3f}.',
                    min(classification_ratio), max(classification_ratio)
                )
            }, null),
            if(bool_or(is_linked), {
                'kind': 'linked_infant_deaths',
                'detail': 'Infant deaths are from the linked birth and infant death file.'
            }, null)
        ], recursive := true)
    from deaths
    group by series_id
),

of_infants as (
    select
        series_id,
        0 as age,
        unnest([
            if(has_births and not has_own_factor, {
                'kind': 'national_separation_factor',
                'detail': format('The national separation factor, {:.3f}, was used.', separation_factor)
            }, null),
            if(births_source like '%_sex_ratio', {
                'kind': 'births_split_by_sex',
                'detail': 'Births of both sexes were split by the ' || replace(births_source, '_', ' ') || '.'
            }, null),
            if(has_births and not has_previous_births, {
                'kind': 'no_previous_births',
                'detail': 'The births of the year before are not given; the year''s own stand in.'
            }, null),
            if(not has_births, {
                'kind': 'no_births',
                'detail': 'Births are not given; the population under 1 stands in.'
            }, null)
        ], recursive := true)
    from infants
),

of_graduation as (
    select
        series_id,
        age,
        'complete' as table_type,
        unnest([
            if(is_deaths_interpolated, {
                'kind': 'deaths_interpolated',
                'detail': 'A zero or negative count of deaths was interpolated from the neighbouring ages.'
            }, null),
            if(is_population_interpolated, {
                'kind': 'population_interpolated',
                'detail': 'A zero or negative graduated population was interpolated from the neighbouring ages.'
            }, null),
            if(is_split, {
                'kind': 'childhood_group_split',
                'detail': 'Deaths at 1-4 were split into single ages by the pattern over all areas.'
            }, null)
        ], recursive := true)
    from vital
    where is_deaths_interpolated or is_population_interpolated or is_split
),

of_references as (
    select
        plan.series_id,
        plan.table_type,
        unnest([
            {
                'kind': 'old_age_reference',
                'detail': format(
                    'Rates from 66 follow the {} of {}.',
                    if(plan.old_age_method = 'calibrated', 'official tables', 'Medicare blend'),
                    string_agg(
                        distinct refs.reference_year || if(refs.is_shipped, ' (shipped ratios)', ''), ', '
                        order by refs.reference_year || if(refs.is_shipped, ' (shipped ratios)', '')
                    )
                )
            },
            case
                when not plan.is_vintage_corrected then {
                    'kind': 'vintage_not_corrected',
                    'detail': 'The reference ratios belong to another Census vintage and could not be carried over.'
                }
                when bool_or(refs.crosses_vintages) then {
                    'kind': 'vintage_corrected',
                    'detail': 'The reference ratios were carried over to this population''s Census vintage.'
                }
            end
        ], recursive := true)
    from plan
    inner join reference_years as refs on plan.series_id = refs.series_id and plan.old_age_method = refs.route
    group by plan.series_id, plan.table_type, plan.old_age_method, plan.is_vintage_corrected
),

entries as (
    {% for step in ['counts', 'populations', 'deaths', 'infants', 'graduation', 'references'] %}
        select * from of_{{ step }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
)

select
    entries.series_id,
    entries.table_type,
    entries.kind,
    nullif(entries.age, -1) as age,
    entries.detail
from entries
semi join series on entries.series_id = series.series_id
where entries.kind is not null
