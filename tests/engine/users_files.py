"""What a dbt user might add to a clone. Hardly any of it renders without dbt."""

FILES = {
    "models/marts/mine.sql": """
        {{ config(materialized='incremental') }}
        select '{{ var("since") }}' as since, '{{ env_var("DBT_REGION") }}' as region,
            '{{ target.name }}' as target, {{ helpers.twice(thrice('n')) }} as n
        from {{ ref('versioned', v=1) }}
        {% if is_incremental() %} where not exists (from {{ this }}) {% endif %}""",
    "models/intermediate/versioned_v1.sql": "select n from {{ ref('numbers') }}",
    "models/intermediate/int_elsewhere.sql": "{{ config(schema='own') }} select 1 as n",
    "models/intermediate/int_seismic_faults.sql": "select 'San Andreas' as name",
    "models/intermediate/int_own_faults.sql": "select '' as message where {{ var('colour') == 1 }}",
    "models/own/plain.sql": "select error('not one of lifetab''s') where false",
    "models/own/empty.yml": "",
    "models/own/own.yml": """
models:
  - {name: versioned, versions: [{v: 1}], columns: [{name: n, data_tests: [is_odd]}]}
  - {name: int_own_faults, data_tests: [no_faults]}
  - name: int_elsewhere
    data_tests: [{expectations: {arguments: {layer: counts, keys: [n]}}}]
""",
    "macros/own.sql": """
        {# {% macro setting(name) %} an old draft {% endmacro %} #}
        {% test is_odd(model, column_name) %}
            from {{ model }} where {{ column_name }} % 2 = 0
        {% endtest %}
        {% macro thrice(x) %}{{ return('3 * ' ~ x) }}{% endmacro %}""",
    "snapshots/history.sql": """
        {% snapshot history %}
            {{ config(unique_key='n', strategy='check', check_cols='all') }}
            select * from {{ ref('numbers') }}
        {% endsnapshot %}""",
    "seeds/numbers.csv": "n\n1\n",
    "packages.yml": "packages: [{local: helpers}]",
    "dbt_packages/helpers/dbt_project.yml": "name: helpers",
    "dbt_packages/helpers/macros/twice.sql": """
        {% macro twice(x) %}{{ var('factor', 2) }} * {{ x }}{% endmacro %}""",
    "dbt_packages/helpers/models/marts/theirs.sql": "select 1 as n",
}


def add_users_files(root):
    for name, text in FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    project = root / "dbt_project.yml"
    project.write_text(project.read_text().replace("\nvars:\n", "\nvars:\n  colour: red\n"))
