-- Everything imputed or assumed for a built table: what was done to its series' counts, and what
-- the abridged, smoothed and modelled methods had to assume.
with built as (
    select * from {{ ref('int_tables') }}
    where is_built
),

series as (
    select * from {{ ref('int_series') }}
),

series_adjustments as (
    select * from {{ ref('int_series_adjustments') }}
),

counts as (
    select * from {{ ref('int_abridged_counts') }}
),

abridged_tables as (
    select abridged.* replace (built.table_id as table_id)
    from {{ ref('int_abridged_tables') }} as abridged
    inner join built on abridged.series_id = built.series_id
    where not (built.has_single_ages or built.is_modelled)
),

smoothed_tables as (
    select * from {{ ref('int_smoothed_tables') }}
    where table_id in (select built.table_id from built)
),

inherited as (
    select
        built.table_id,
        series_adjustments.kind,
        series_adjustments.age,
        series_adjustments.detail
    from built
    inner join series_adjustments using (series_id)
    where case series_adjustments.bears_on
            when 'graduated' then built.is_graduated
            when 'corrected' then built.is_corrected and built.old_age_method != 'brass'
            else true
        end
),

parent_rates as (
    select
        abridged_tables.table_id,
        'parent_rate' as kind,
        unnest(abridged_tables.parent_rate_ages) as age,
        'This age group gives no usable death rate, so it takes that of '
        || parents.area_name || '.' as detail
    from abridged_tables
    inner join series using (series_id)
    inner join series as parents on series.parent_series_id = parents.series_id
),

high_rates as (
    select
        table_id,
        'high_rate' as kind,
        unnest(struct_extract(life_table, 'high_rate_ages')) as age,
        'The death rate is very high, so deaths are placed earlier in this age group.' as detail
    from abridged_tables
),

wide_first_groups as (
    select
        built.table_id,
        'wide_first_group' as kind,
        counts.age,
        printf('Infants are not counted apart: ages 0-%d are one group.', counts.age_width - 1)
            as detail
    from built
    inner join counts using (series_id)
    where not built.is_graduated and counts.age = 0 and counts.age_width > 1
),

standards as (
    select
        smoothed_tables.table_id,
        'smoothing_standard' as kind,
        case
            when standard.series_id is null
                then 'Smoothed towards a schedule pooled from the areas in the input.'
            else printf(
                    'Smoothed towards the complete table of %s (group: %s).',
                    standard.area_name,
                    standard.population_group
                )
        end as detail
    from smoothed_tables
    left join series as standard on smoothed_tables.standard_series_id = standard.series_id
),

modelled as (
    select
        built.table_id,
        'model_parent' as kind,
        format(
            'Drawn towards the death rates of {}, as far as like areas follow their own parents''{}.',
            coalesce(parents.area_name, 'all like areas in the input'),
            coalesce(', given ' || nullif(array_to_string({{ setting('covariates') }}, ', '), ''), '')
        ) as detail
    from built
    left join series as parents on built.ancestor_series_id = parents.series_id
    where built.is_modelled
),

empty_groups as (
    select
        smoothed_tables.table_id,
        'empty_age_group' as kind,
        counts.age,
        'This age group has no population, so the fit leaves it out.' as detail
    from smoothed_tables
    inner join counts using (series_id)
    where counts.population = 0
)

select * from inherited
{% for step in ['parent_rates', 'high_rates', 'wide_first_groups', 'standards', 'modelled', 'empty_groups'] %}
    union all by name
    select * from {{ step }}
{% endfor %}
