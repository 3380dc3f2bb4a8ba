{# Whether any input file is synthetic: for what is said of a whole build. #}
{% macro has_synthetic_input() -%}
    (select coalesce(bool_or(files.is_synthetic), false) from {{ ref('stg_files') }} as files)
{%- endmacro %}

{# Whether a series rests on a synthetic file's counts, months or prevalence. #}
{% macro is_synthetic(series_id, subject='counts') -%}
    {{ is_marked(series_id, subject) }}
{%- endmacro %}

{% macro is_marked(series_id, subject) -%}
    ({{ series_id }} in (
        select marked.series_id from {{ ref('int_marked_series') }} as marked where marked.subject = '{{ subject }}'
    ))
{%- endmacro %}
