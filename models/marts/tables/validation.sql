-- Our complete tables against the official ones in the input: ours minus official.
with life_tables as (
    select * from {{ ref('life_tables') }}
),

tables as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_graduated
),

official as (
    select * from {{ ref('int_official_tables') }}
)

select
    {{ table_keys('tables') }},
    tables.old_age_method,
    life_tables.age,
{% for column in ['qx', 'ex', 'se_qx', 'se_ex'] %}
    life_tables.{{ column }},
    official.{{ column }} as official_{{ column }},
    life_tables.{{ column }} - official.{{ column }} as {{ column }}_difference{{ ',' if not loop.last }}
{% endfor %}
from tables
inner join official on tables.series_id = official.series_id
inner join life_tables on tables.table_id = life_tables.table_id and official.age = life_tables.age
