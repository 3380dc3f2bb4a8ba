models:
  - name: int_low_counts
    description: >-
      One row per table and age that rests on fewer deaths than min_count. See docs/disclosure.md, "Standard".
    data_tests:
      - expectations:
          name: expect_int_low_counts
          arguments:
            layer: tables
            keys: [table_id, age]
            may_be_empty: true
            sums:
              no_low_count_is_missed:
                by: [table_id, age]
                of: ["1"]
                where: >-
                  (table_id, age) in (select (table_id, age) from int_table_rows where deaths < (select
                  min_count from raw.settings))
                equal: >-
                  select table_id, age, 1 from int_table_rows where deaths < (select min_count from
                  raw.settings)

  - name: int_series_sums
    description: One row per sum of series and member of it. See docs/disclosure.md, "Strict".
    data_tests:
      - expectations:
          name: expect_int_series_sums
          arguments:
            layer: tables
            keys: [sum_id, member_series_id]
            may_be_empty: true

  - name: int_disclosure_gate
    description: >-
      One row per built table, with what may be shown of it. Every figure of every mart passes this gate. See
      docs/disclosure.md, "The gate".
    data_tests:
      - expectations:
          name: expect_int_disclosure_gate
          arguments:
            layer: tables
            keys: [table_id]
            not_null: [is_restricted, withheld_cause_lists]
            row_count: select count(*) from int_built_tables
            holds:
              strict_restricts_every_low_count: >-
                is_restricted or table_id not in (select table_id from int_low_counts, raw.settings where
                disclosure = 'strict')
