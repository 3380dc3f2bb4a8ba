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
    life_tables.qx,
    official.qx as official_qx,
    life_tables.qx - official.qx as qx_difference,
    life_tables.ex,
    official.ex as official_ex,
    life_tables.ex - official.ex as ex_difference,
    life_tables.se_qx,
    official.se_qx as official_se_qx,
    life_tables.se_qx - official.se_qx as se_qx_difference,
    life_tables.se_ex,
    official.se_ex as official_se_ex,
    life_tables.se_ex - official.se_ex as se_ex_difference
from tables
inner join official on tables.series_id = official.series_id
inner join life_tables on tables.table_id = life_tables.table_id and official.age = life_tables.age
