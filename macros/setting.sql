{# A setting's value, as a scalar subquery: compiled SQL is the same whatever the variables. #}
{% macro setting(name) -%}
    (select settings.{{ name }} from {{ source('raw', 'settings') }} as settings)
{%- endmacro %}
