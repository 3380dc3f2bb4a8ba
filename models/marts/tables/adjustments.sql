-- Everything imputed or assumed for a built table: what was done to its series' counts, and what the abridged,
-- smoothed and modelled methods had to assume. For a restricted table the ages are left out, since they would
-- show where its small counts are, and so are the kinds that one death can call for.
with built as (
    select * from {{ ref('int_built_tables') }}
),

series as (
    select * from {{ ref('int_series') }}
),

counts as (
    select * from {{ ref('int_abridged_counts') }}
),

abridged_tables as (
    select
        abridged.* replace (built.table_id as table_id),
        built.parent_series_id
    from {{ ref('int_abridged_tables') }} as abridged
    inner join built on abridged.series_id = built.series_id
    where not (built.has_single_ages or built.is_modelled)
),

smoothed_tables as (
    select * from {{ ref('int_smoothed_tables') }}
),

entries as (
    select
        built.table_id,
        notes.kind,
        notes.age,
        notes.detail
    from built
    inner join {{ ref('int_series_adjustments') }} as notes using (series_id)
    where case notes.bears_on
            when 'graduated' then built.is_graduated
            when 'corrected' then built.is_corrected and built.old_age_method != 'brass'
            else true
        end
    union all
    select
        abridged_tables.table_id,
        'parent_rate' as kind,
        unnest(abridged_tables.parent_rate_ages) as age,
        format('This age group gives no usable death rate, so it takes that of {}.', parents.area_name) as detail
    from abridged_tables
    inner join series as parents on abridged_tables.parent_series_id = parents.series_id
    union all
    select
        table_id,
        'high_rate' as kind,
        unnest(struct_extract(life_table, 'high_rate_ages')) as age,
        'The death rate is very high, so deaths are placed earlier in this age group.' as detail
    from abridged_tables
    union all
    select
        built.table_id,
        'wide_first_group' as kind,
        counts.age,
        format('Infants are not counted apart: ages 0-{} are one group.', counts.age_width - 1) as detail
    from built
    inner join counts using (series_id)
    where not built.is_graduated and counts.age = 0 and counts.age_width > 1
    union all
    select
        smoothed_tables.table_id,
        'empty_age_group' as kind,
        counts.age,
        'This age group has no population, so the fit leaves it out.' as detail
    from smoothed_tables
    inner join counts using (series_id)
    where counts.population = 0
    union all by name
    select
        smoothed_tables.table_id,
        'smoothing_standard' as kind,
        format('Smoothed towards {}.', coalesce(
            format('the complete table of {} (group: {})', standard.area_name, standard.population_group),
            'a schedule pooled from the areas in the input'
        )) as detail
    from smoothed_tables
    left join series as standard on smoothed_tables.standard_series_id = standard.series_id
    union all by name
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

gate as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_built
),

shown as (
    select
        table_id,
        entries.kind,
        if(gate.is_restricted, null, entries.age)::integer as age,
        array_to_string(list_sort(list(distinct if(
            gate.is_restricted and entries.age is not null,
            'At one or more ages, which are withheld to protect small counts.',
            entries.detail
        ))), ' ') as detail
    from entries
    inner join gate using (table_id)
    where not (gate.is_restricted and entries.kind in ('parent_rate', 'high_rate', 'deaths_interpolated'))
    group by all
)

select
    {{ table_keys('gate') }},
    shown.kind,
    shown.age,
    shown.detail
from gate
inner join shown using (table_id)
