models:
  - name: int_smoothed_tables
    description: >
      One row per smoothed (TOPALS) table that the plan does not skip, before withholding. Its
      columns are lists by age inside `life_table`; `int_table_rows` unnests and checks them.
    columns:
      - name: standard_series_id
        description: The series whose complete table is the standard; null for a pooled standard.
      - name: life_table
        description: The lists at ages 0 to 100+, with `status` (`ok`, or why there is no table).
    data_tests:
      - expectations:
          name: expect_int_smoothed_tables
          arguments:
            layer: tables
            keys: [table_id]
            holds:
              has_a_status: "life_table.status is not null"
            row_count: >
              select count(*) from {{ ref('int_table_plan') }}
              where table_type = 'smoothed' and skip_reason is null
