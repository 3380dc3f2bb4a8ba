{# The aggregate that gathers a series' counts for the abridged and TOPALS kernels. They sort it. #}
{% macro age_groups() -%}
    list(struct_pack(age, deaths, population))
{%- endmacro %}
