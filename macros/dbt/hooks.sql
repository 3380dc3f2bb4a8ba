{#
    Calls a method of lifetab.engine.lifecycle.Build through the plugin. Returns a mapping with
    `reply`, a list of messages, or with `error`.
#}
{% macro call_lifetab(action, arguments) %}
    {% set request = {'action': action, 'arguments': arguments} %}
    {% do adapter.store_relation('lifetab', none, [], '', '', request) %}
    {{ return(request) }}
{% endmacro %}


{# SQL that fails with the message, which dbt then prints without a traceback. #}
{% macro fail_with(message) -%}
    select error('{{ message | replace("'", "''") }}')
{%- endmacro %}


{# Validates the settings and loads the input. dbt must hear of the models that this drops. #}
{% macro start_build() %}
    {% set variables = invocation_args_dict.get('vars', {}) %}
    {% set outcome = {} %}
    {% if execute and flags.WHICH in ('build', 'run') %}
        {% set outcome = call_lifetab('start', [variables, graph.nodes, selected_resources]) %}
        {% for schema, name in outcome.dropped %}
            {% do adapter.cache_dropped(api.Relation.create(target.database, schema, name)) %}
        {% endfor %}
    {% elif execute and flags.WHICH == 'seed' %}
        {% set outcome = call_lifetab('guard', [graph.nodes]) %}
    {% elif execute and flags.WHICH == 'test' %}
        {% set outcome = call_lifetab('require_settings', [variables]) %}
    {% endif %}
    {{ fail_with(outcome.error) if 'error' in outcome else '' }}
{% endmacro %}


{# `dbt show` runs no hook, so this, which replaces dbt's own macro, checks its --vars. #}
{% macro get_show_sql(compiled_code, sql_header, limit) -%}
    {%- set outcome = call_lifetab('require_settings', [invocation_args_dict.get('vars', {})]) -%}
    {%- if 'error' in outcome -%}
        {%- do exceptions.raise_database_error(outcome.error) -%}
    {%- endif -%}
    {{ dbt.get_show_sql(compiled_code, sql_header, limit) }}
{%- endmacro %}


{# Publishes a full build that passed, or repeats why it failed. #}
{% macro finish_build(results) %}
    {% if execute and flags.WHICH in ('build', 'run', 'test') %}
        {% set statuses = {} %}
        {% for result in results %}
            {% do statuses.update({result.node.unique_id: result.status | string}) %}
        {% endfor %}
        {% set outcome = call_lifetab('finish', [statuses, graph.nodes]) %}
        {% for message in outcome.get('reply', []) if flags.WHICH != 'test' %}
            {% do log('\n' ~ message ~ '\n', info=true) %}
        {% endfor %}
        {{ fail_with(outcome.error) if 'error' in outcome else '' }}
    {% endif %}
{% endmacro %}
