{# The weight of the vital rate in a blend: 1 up to `last_vital_age`, 0 from `first_other_age`. #}
{% macro vital_weight(age, last_vital_age, first_other_age) -%}
    least(greatest(({{ first_other_age }} - {{ age }}) / ({{ first_other_age }} - {{ last_vital_age }}), 0), 1)
{%- endmacro %}

{# A weighted mean of two values; one with no weight may be null. #}
{% macro blend(vital, other, weight) -%}
    case {{ weight }}
        when 0 then {{ other }}
        when 1 then {{ vital }}
        else {{ weight }} * {{ vital }} + (1 - {{ weight }}) * {{ other }}
    end
{%- endmacro %}

{# Between the death rate and the probability of dying in a year whose deaths fall evenly. #}
{% macro rate_to_qx(rate) -%}
    ({{ rate }} / (1 + {{ rate }} / 2))
{%- endmacro %}

{% macro qx_to_rate(qx) -%}
    ({{ qx }} / (1 - {{ qx }} / 2))
{%- endmacro %}

{# The five-year group of an old age, with 85+ as one: the grain of vintage corrections. #}
{% macro old_age_group(age) -%}
    least({{ age }} // 5 * 5, 85)
{%- endmacro %}

{# Imputing a count of deaths adds its variance to the Poisson one. The count then tells as much as
   an exact one would that is smaller by this factor. #}
{% macro certainty(deaths, variance) -%}
    if({{ deaths }} > 0, {{ deaths }} / ({{ deaths }} + {{ variance }}), 1)
{%- endmacro %}
