{# Sets of ages as bits, from age not stated to the end of the open group. Counts are described by two: the
   ages that they cover, and those that lie inside one of their groups, where they cannot be cut. #}
{% macro age_bit(age) -%}
    (1::hugeint << (least({{ age }}, 125) + 1))
{%- endmacro %}

{% macro covered_ages(age, age_end) -%}
    ({{ age_bit(age_end) }} - {{ age_bit(age) }})
{%- endmacro %}

{% macro inner_ages(age, age_end) -%}
    {{ covered_ages(age ~ ' + 1', age_end) }}
{%- endmacro %}

{# The start and the end of the group that holds an age: the nearest ages around it that are not `inner`. #}
{% macro group_start(inner, age) -%}
    {%- set below = '(~' ~ inner ~ ' & (' ~ age_bit(age) ~ ' - 1))' -%}
    if(({{ inner }} & {{ age_bit(age) }}) = 0, {{ age }}, floor(log2({{ below }} & ~({{ below }} >> 1)))::integer - 1)
{%- endmacro %}

{% macro group_end(inner, age) -%}
    {%- set above = '(~' ~ inner ~ ' & -' ~ age_bit(age ~ ' + 1') ~ ')' -%}
    coalesce(nullif(round(log2({{ above }} & -{{ above }}))::integer - 1, 125), 200)
{%- endmacro %}

{# Whether counts with these two sets add up to exactly the ages of a band. #}
{% macro gives_band(counts, band) -%}
    (
        (~{{ counts }}.covered_ages & {{ covered_ages(band ~ '.age', band ~ '.age_end') }}) = 0
        and ({{ counts }}.inner_ages & ({{ age_bit(band ~ '.age') }} | {{ age_bit(band ~ '.age_end') }})) = 0
    )
{%- endmacro %}

{# Each age from -1 (not stated) up, with every band that holds it. #}
{% macro ages_of_bands() -%}
    select
        * exclude (age, age_end),
        age as band_age,
        unnest(list_transform(range(age, age_end), lambda one: if(one = 200, -1, one))) as age
    from {{ ref('age_bands') }}
{%- endmacro %}
