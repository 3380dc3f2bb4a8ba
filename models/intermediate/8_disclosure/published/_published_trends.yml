models:
  - name: int_published_trends
    description: >-
      One row per table of a trend and age (0 and 65) that may be shown. See docs/disclosure.md, "The gate".
    data_tests:
      - expectations:
          name: expect_int_published_trends
          arguments:
            layer: tables
            keys: [table_id, age]
            may_be_empty: true
            sums:
              every_table_has_its_value_at_birth:
                by: [table_id]
                of: ["1"]
                where: age = 0
                equal: select table_id, 1 from int_trend_tables
              a_restricted_table_shows_nothing_more:
                by: [table_id, age]
                of: [ex, se_ex]
                where: table_id in (select table_id from int_disclosure_gate where is_restricted)
                equal: >-
                  select table_id, age, ex, se_ex from int_published_expectancies semi join int_trend_tables using
                  (table_id) semi join (from int_disclosure_gate where is_restricted) using (table_id)
