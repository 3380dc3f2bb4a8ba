{# The standard schedule at exact ages 0 to 101, by when everyone is taken to have died. #}
{% macro standard_ages(name) -%}
{{ name }} as (
    select sex, age, lx::double as alive, person_years_above::double as years from {{ ref('standard_schedule') }}
    union all
    select distinct sex, 101, 0, 0 from {{ ref('standard_schedule') }}
)
{%- endmacro %}

{# Rows of sex, age and age_end, with the standard's survivors and years still to live at both ends. #}
{% macro with_standard(name, cells, standard) -%}
{{ name }} as (
    select
        cells.*,
        at_start.alive as alive_from,
        at_end.alive as alive_to,
        at_start.years as years_from,
        at_end.years as years_to
    from {{ cells }} as cells
    inner join {{ standard }} as at_start on cells.sex = at_start.sex and least(greatest(cells.age, 0), 101) = at_start.age
    inner join {{ standard }} as at_end on cells.sex = at_end.sex and least(cells.age_end, 101) = at_end.age
)
{%- endmacro %}
