{# The key columns of a mart that is about one table. #}
{% macro table_keys(relation) -%}
    {{ relation }}.table_id,
    {{ descriptive_keys(relation) }}
{%- endmacro %}


{# The key columns of a mart that is about two tables. The plain keys are the `to` table's. #}
{% macro pair_keys(relation) -%}
    {{ relation }}.from_table_id,
    {{ relation }}.to_table_id,
    {{ relation }}.comparison,
    {{ descriptive_keys(relation) }},
    {{ relation }}.from_year,
    {{ relation }}.from_period,
    {{ relation }}.from_area_code,
    {{ relation }}.from_sex,
    {{ relation }}.from_population_group
{%- endmacro %}


{% macro descriptive_keys(relation) -%}
    {{ relation }}.year,
    {{ relation }}.period,
    {{ relation }}.area_code,
    {{ relation }}.area_name,
    {{ relation }}.area_type,
    {{ relation }}.sex,
    {{ relation }}.population_group,
    {{ relation }}.table_type,
    {{ relation }}.is_preferred,
    {{ relation }}.is_provisional,
    {{ relation }}.is_synthetic
{%- endmacro %}
