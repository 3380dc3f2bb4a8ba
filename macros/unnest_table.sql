{# Select-list items that turn a life table UDF's struct of lists into one row per age. #}
{% macro unnest_table(life_table) -%}
    unnest({{ life_table }}.age) as age,
    nullif(unnest({{ life_table }}.age_width), 0) as age_width,
    {%- for name in ['qx', 'lx', 'dx', 'person_years', 'person_years_above', 'ex', 'se_qx', 'se_ex'] %}
    unnest({{ life_table }}.{{ name }}) as {{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# A life table UDF's result on the official scale; null where `ratios` is. `population` is
   a list by the table's age groups, and `standard` a row of standard_rates(). #}
{% macro corrected(life_table, population, standard, ratios) -%}
    corrected_table(
        {%- for name in ['age', 'qx', 'person_years', 'se_qx', 'se_ex'] %}struct_extract({{ life_table }}, '{{ name }}'), {% endfor %}
        {{ population }}, {{ standard }}.rates, {{ ratios }}
    )
{%- endmacro %}
