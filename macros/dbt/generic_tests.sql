{# Runs a Great Expectations suite on the model. The arguments are those of expectations.Suite. #}
{% test expectations(
    model, layer, keys=[], unique=true, not_null=[], finite=[], finite_or_null=[], positive=[],
    between={}, in_set={}, holds={}, sums={}, row_count=none, may_be_empty=false, not_empty_if=none
) %}
    {{ failures_of('check', [model.schema, model.identifier, {
        'layer': layer, 'keys': keys, 'unique': unique, 'not_null': not_null, 'finite': finite,
        'finite_or_null': finite_or_null, 'positive': positive, 'between': between,
        'in_set': in_set, 'holds': holds, 'sums': sums, 'row_count': row_count,
        'may_be_empty': may_be_empty, 'not_empty_if': not_empty_if
    }]) }}
{% endtest %}


{# Fails the build with each row of a model whose `message` says what is wrong with the input. #}
{% test no_faults(model) %}
    {{ failures_of('find_faults', [model.schema, model.identifier]) }}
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
