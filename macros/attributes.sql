{# The attributes that the settings call for. Unless `quantile_groups` is set, areas are grouped by
   the Social Vulnerability Index where it is given. #}
{% macro wanted_attributes() -%}
    select
        'covariates' as setting,
        unnest({{ setting('covariates') }}) as attribute,
        null::integer as group_count,
        true as is_stated
    union all
    select 'peer_attributes', unnest({{ setting('peer_attributes') }}), null, true
    union all
    select
        'quantile_groups' as setting,
        entries.key as attribute,
        entries.value::integer as group_count,
        {{ setting('quantile_groups') }} is not null as is_stated
    from json_each(coalesce({{ setting('quantile_groups') }}, '{"RPL_THEMES": 5}'::json)) as entries
{%- endmacro %}
