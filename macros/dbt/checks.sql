{# Checks the models of a layer: those named in `after`, and all that lie upstream of them. #}
{% macro check_layer(layer, after) %}
    {% for name in after %}
        -- depends_on: {{ ref(name) }}
    {% endfor %}
    {{ failures_of('check_upstream', [model.unique_id, layer, graph.nodes]) }}
{% endmacro %}


{# A model's expectations as a node of their own, which can take a severity or a tag. #}
{% test expectations(model) %}
    {{ failures_of('check', [model.schema, model.identifier, kwargs]) }}
{% endtest %}


{% test no_faults(model) %}
    {{ failures_of('check', [model.schema, model.identifier, {'layer': 'counts', 'no_faults': true}]) }}
{% endtest %}


{# One row for each failure that Python finds. Compiling or a dry run checks nothing. #}
{% macro failures_of(action, arguments) %}
    {% set outcome = {} %}
    {% if execute and flags.WHICH in ('build', 'test') and not invocation_args_dict.get('empty') %}
        {% set outcome = call_lifetab(action, arguments) %}
    {% endif %}
    {% if 'error' in outcome %}
        {% do exceptions.raise_database_error(outcome.error) %}
    {% endif %}
    select unnest([
        {%- for message in outcome.get('reply', []) -%}
            '{{ message | replace("'", "''") }}',
        {%- endfor -%}
    ]::varchar[]) as failure
{% endmacro %}
