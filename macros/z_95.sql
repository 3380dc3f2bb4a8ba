{# Standard errors on each side of a 95% interval. #}
{% macro z_95() -%}
    1.96
{%- endmacro %}

{# The columns `name`_lower and `name`_upper: the ends of a normal 95% interval. #}
{% macro interval_95(name, value, se) -%}
    {{ value }} - {{ z_95() }} * {{ se }} as {{ name }}_lower,
    {{ value }} + {{ z_95() }} * {{ se }} as {{ name }}_upper
{%- endmacro %}
