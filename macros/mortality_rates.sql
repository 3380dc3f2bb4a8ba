{# The caution of a figure that rests on estimates of hidden counts, whose relative `error` could matter. It is
   rounded, to give none away. #}
{% macro imputed_caution(share, error) -%}
    if(
        {{ share }} > 0.2 or ({{ share }} > 0.05 and {{ error }} > 0.0125),
        format(
            'Over {}% of it rests on imputed counts.',
            case when {{ share }} > 0.5 then 50 when {{ share }} > 0.2 then 20 else 5 end
        ),
        null
    )
{%- endmacro %}

{# The key columns of a mart that is about one series. `rows` says whether its deaths are provisional. #}
{% macro rate_keys(series, rows) -%}
    {{ series }}.year_to::integer as year,
    {{ series }}.period,
    {{ series }}.area_code,
    {{ series }}.area_name,
    {{ series }}.area_type,
    {{ series }}.sex,
    {{ series }}.population_group,
    {{ rows }}.is_provisional,
    {{ is_synthetic(series ~ '.series_id') }} as is_synthetic
{%- endmacro %}
