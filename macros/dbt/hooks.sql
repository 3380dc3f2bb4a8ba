{#
    Calls a method of lifetab.lifecycle.Build through the plugin. Returns a mapping with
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


{# Validates the settings and loads the input. #}
{% macro start_build() %}
    {% if execute and flags.WHICH in ('build', 'run') %}
        {% set outcome = call_lifetab('start', [invocation_args_dict.get('vars', {})]) %}
        {{ fail_with(outcome.error) if 'error' in outcome else '' }}
    {% endif %}
{% endmacro %}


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
