{# Whether a Poisson count lies above (1) or below (-1) its mean by more than chance allows, about
   one time in 30,000; else 0. `certainty` discounts a count that is partly imputed. #}
{% macro beyond_chance(count, mean, certainty='1') -%}
    if(
        2 * {{ certainty }} * (if({{ count }} > 0, {{ count }} * ln({{ count }} / greatest({{ mean }}, 1e-9)), 0) - {{ count }} + {{ mean }}) > 16,
        sign({{ count }} - {{ mean }}),
        0
    )
{%- endmacro %}

{# Years of life expectancy at birth that are lost when every death rate is `factor` times too high. #}
{% macro years_for_rates(factor) -%}
    (-11 * ln(greatest({{ factor }}, 0.01)))
{%- endmacro %}
