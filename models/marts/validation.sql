-- Our complete tables against the official ones in the input: ours minus official.
with life_tables as (
    select * from {{ ref('life_tables') }}
),

tables as (
    select * from {{ ref('int_published_tables') }}
    where table_type = 'complete'
),

official as (
    select * from {{ ref('int_official_tables') }}
)

select
    {{ table_keys('tables') }},
    tables.old_age_method,
    life_tables.age,
    {% for name in ['qx', 'ex', 'se_qx', 'se_ex'] %}
        life_tables.{{ name }},
        official.{{ name }} as official_{{ name }},
        life_tables.{{ name }} - official.{{ name }} as {{ name }}_difference{{ ',' if not loop.last }}
    {% endfor %}
from tables
inner join official on tables.series_id = official.series_id
inner join life_tables on tables.table_id = life_tables.table_id and official.age = life_tables.age
