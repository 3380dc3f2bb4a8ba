{# The share of a life table row's L that is lived before an age. Deaths fall evenly over a closed
   group, and at a constant rate in the open one. #}
{% macro share_lived_by(row, age) -%}
    {%- set part -%}(({{ age }} - {{ row }}.age) / {{ row }}.age_width){%- endset -%}
    case
        when {{ age }} = {{ row }}.age_end then 1
        when {{ row }}.age_width is null then 1 - exp(({{ row }}.age - {{ age }}) / {{ row }}.ex)
        else {{ part }} * (2 - {{ part }} * {{ row }}.qx) / (2 - {{ row }}.qx)
    end
{%- endmacro %}

{# What a row adds to the variance of the years lived above it, of which a `share` count in the row
   itself and `above` in later rows. Those who die in a closed row lose n l - L years of it. #}
{% macro chiang_term(row, share, above) -%}
    case
        when {{ row }}.age_width is null then {{ row }}.lx * {{ share }} * {{ row }}.se_ex
        when {{ row }}.qx = 0 then 0
        else {{ row }}.se_qx * (
            {{ share }} * ({{ row }}.age_width * {{ row }}.lx - {{ row }}.person_years) / {{ row }}.qx
            + ({{ above }}) / (1 - {{ row }}.qx)
        )
    end ** 2
{%- endmacro %}
