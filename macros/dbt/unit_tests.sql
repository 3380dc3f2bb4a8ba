{# dbt compares a unit test's rows exactly. In lifetab's own, numbers need agree only to 1e-8. #}
{% macro duckdb__get_unit_test_sql(main_sql, expected_fixture_sql, expected_column_names) -%}
    {%- set rows = default__get_unit_test_sql(main_sql, expected_fixture_sql, expected_column_names) -%}
    {%- if 'intermediate' not in model.original_file_path -%}
        {{ return(rows) }}
    {%- endif -%}
    select
        {% for column in expected_column_names %}
            case
                when typeof({{ column }}) = 'DOUBLE' then (round(try_cast({{ column }} as double), 8) + 0)::varchar
                else {{ column }}::varchar
            end as {{ column }},
        {% endfor %}
        actual_or_expected
    from ({{ rows }})
{%- endmacro %}
