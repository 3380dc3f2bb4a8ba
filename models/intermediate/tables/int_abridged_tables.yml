models:
  - name: int_abridged_tables
    description: >
      One row per abridged table that the plan does not skip, before withholding. Its columns
      are lists by age inside `life_table`; `int_table_rows` unnests and checks them.
    columns:
      - name: life_table
        description: >
          The lists, with `status` (`ok`, or why there is no table) and `high_rate_ages` (the
          groups where the rule for very high rates applied).
      - name: parent_rate_ages
        description: The age groups that took the parent area's rate; null if none did.
    data_tests:
      - expectations:
          name: expect_int_abridged_tables
          arguments:
            layer: tables
            keys: [table_id]
            holds:
              has_a_status: "life_table.status is not null"
            row_count: >
              select count(*) from {{ ref('int_table_plan') }}
              where table_type = 'abridged' and skip_reason is null
