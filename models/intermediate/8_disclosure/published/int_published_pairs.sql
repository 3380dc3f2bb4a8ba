-- Every pair of tables. One with a restricted table is not decomposed.
{{ config(materialized='view') }}

select * from {{ ref('int_table_pairs') }}
where to_table_id in (select gate.table_id from {{ ref('int_disclosure_gate') }} as gate)
