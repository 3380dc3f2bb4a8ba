{#
    dbt builds a table under a temporary name, swaps and cleans up, which takes longer than most of
    lifetab's models do. A new table with no options needs one statement; all else is left to dbt.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set plain = (
        'enabled', 'materialized', 'tags', 'meta', 'docs', 'access', 'contract', 'on_schema_change',
        'on_configuration_change', 'lookback'
    ) %}
    {% if model.config.items() | selectattr(1) | rejectattr(0, 'in', plain) | list
        or model.language != 'sql' or load_cached_relation(this)
        or model.fqn[1] not in ('staging', 'intermediate', 'marts') %}
        {{ return(dbt.materialization_table_duckdb()) }}
    {% endif %}
    {% if model.config.contract.enforced %}
        {% call statement('main') %}{{ create_table_as(false, this, sql) }}{% endcall %}
        {% do adapter.commit() %}
    {% else %}
        {% call statement('main', auto_begin=false) %}
            create table {{ this }} as (
                {{ sql }}
            )
        {% endcall %}
    {% endif %}
    {# dbt would log the number of rows, which for death records can be a count of deaths. #}
    {% do store_raw_result('main', message='OK', code='OK', rows_affected=none) %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}
