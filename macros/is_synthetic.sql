{# Whether any input file is synthetic, which makes the whole build so. #}
{% macro is_synthetic() -%}
    (select coalesce(bool_or(files.is_synthetic), false) from {{ ref('stg_files') }} as files)
{%- endmacro %}
