{% macro is_strict() -%}
    ({{ setting('disclosure') }} = 'strict')
{%- endmacro %}


{# Whether the gate lets a row about one list of causes pass. #}
{% macro shows_causes(gate, rows) -%}
    not list_contains({{ gate }}.withheld_cause_lists, {{ rows }}.cause_list)
{%- endmacro %}
