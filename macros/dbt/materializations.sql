{#
    dbt's own materializations, with a short way for the usual case. They build under a temporary
    name, swap and clean up, which takes longer than most of lifetab's models do. A relation that
    is new and has no options needs one statement; all else goes to dbt's macro.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {{ return(create_directly('table') or dbt.materialization_table_duckdb()) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {{ return(create_directly('view') or dbt.materialization_view_duckdb()) }}
{% endmaterialization %}


{# Returns what a materialization does, or none if the model needs the long way. #}
{% macro create_directly(kind) %}
    {% set plain = (
        'enabled', 'materialized', 'alias', 'schema', 'tags', 'meta', 'docs', 'group', 'access',
        'contract', 'on_schema_change', 'on_configuration_change', 'lookback'
    ) %}
    {% for option, value in model.config.items() if value and option not in plain %}
        {{ return(none) }}
    {% endfor %}
    {% if model.language != 'sql' or model.fqn[1] not in ('staging', 'intermediate', 'marts')
        or load_cached_relation(this) is not none %}
        {{ return(none) }}
    {% endif %}

    {% set relation = this.incorporate(type=kind) %}
    {% if model.config.contract.enforced %}
        {% call statement('main') %}
            {{ create_table_as(false, relation, sql) if kind == 'table'
                else create_view_as(relation, sql) }}
        {% endcall %}
        {% do adapter.commit() %}
    {% else %}
        {% call statement('main', auto_begin=false) %}
            create {{ kind }} {{ relation }} as (
                {{ sql }}
            )
        {% endcall %}
    {% endif %}
    {# dbt would log the number of rows, which for death records can be a count of deaths. #}
    {% do store_raw_result('main', message='OK', code='OK', rows_affected=none) %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}


{# lifetab's generic tests compile to a list of their failures, which needs no transaction. #}
{% materialization test, adapter='duckdb' %}
    {% if model.get('test_metadata', {}).get('name') not in ('expectations', 'no_faults')
        or config.get('limit') is not none or should_store_failures() %}
        {{ return(dbt.materialization_test_default()) }}
    {% endif %}
    {% call statement('main', fetch_result=true, auto_begin=false) %}
        {{ default__get_test_sql(
            sql, config.get('fail_calc'), config.get('warn_if'), config.get('error_if'), none
        ) }}
    {% endcall %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
