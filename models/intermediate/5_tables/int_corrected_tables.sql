-- Abridged, smoothed and modelled tables on the official scale: the death rates from age 66 are multiplied
-- by their series' correction. An abridged table stays as it is, and its corrected form is a type of its own.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where is_corrected and not is_graduated and skip_code is null
),

standard as (
    {{ standard_rates() }}
),

{% set columns = 'age, qx, person_years, se_qx, se_ex' %}
{% set fields %}
    {% for name in columns.split(', ') %}{{ name }} := struct_extract(life_table, '{{ name }}'){{ ',' if not loop.last }}{% endfor %}
{% endset %}

populations as (
    select
        series_id,
        list_transform(list_sort(list(struct_pack(age, population))), lambda cell: cell.population) as population
    from {{ ref('int_abridged_counts') }}
    group by series_id
),

modelled as (
    select
        tables.table_id,
        list_sort(list(struct_pack(tables.{{ columns }}, counts.people))) as cells
    from {{ ref('int_modelled_tables') }} as tables
    inner join plan using (table_id)
    inner join {{ ref('int_modelled_counts') }} as counts using (series_id, age)
    group by tables.table_id
),

given as (
    select
        abridged.series_id || '_corrected' as table_id,
        struct_pack({{ fields }}) as life_table,
        populations.population
    from {{ ref('int_abridged_tables') }} as abridged
    inner join populations using (series_id)
    where struct_extract(life_table, 'status') = 'ok'
    union all
    -- The fit takes the people in an age group to be spread as its years lived are.
    select
        table_id,
        struct_pack({{ fields }}) as life_table,
        struct_extract(life_table, 'person_years') as population
    from {{ ref('int_smoothed_tables') }}
    where struct_extract(life_table, 'status') = 'ok'
    union all
    select
        table_id,
        struct_pack(
            {% for name in columns.split(', ') %}
                {{ name }} := list_transform(cells, lambda cell: cell.{{ name }}){{ ',' if not loop.last }}
            {% endfor %}
        ) as life_table,
        list_transform(cells, lambda cell: cell.people) as population
    from modelled
),

corrected as (
    select
        plan.table_id,
        plan.series_id,
        {{ corrected('given.life_table', 'given.population', 'standard', 'corrections.ratios') }} as life_table
    from plan
    inner join given on plan.table_id = given.table_id
    inner join {{ ref('int_series_keys') }} as keys on plan.series_id = keys.series_id
    inner join standard on keys.sex = standard.sex
    inner join {{ ref('int_corrections') }} as corrections on plan.series_id = corrections.series_id
)

select
    *,
    list_first(struct_extract(life_table, 'ex')) as ex,
    list_first(struct_extract(life_table, 'se_ex')) as se_ex
from corrected
