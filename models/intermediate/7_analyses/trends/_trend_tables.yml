models:
  - name: int_trend_tables
    description: >-
      One row per table that is in a trend, with how it was made. See docs/trends.md, "One type of table".
    data_tests:
      - expectations:
          name: expect_int_trend_tables
          arguments:
            layer: tables
            keys: [trend_id, year_to]
            row_count: >-
              select coalesce(sum(periods), 0) from (select max(periods) as periods from (select area_key, sex,
              population_group, year_to - year_from as span, table_type, count(*) as periods from int_built_tables
              group by all) group by area_key, sex, population_group, span)

  - name: int_regrouped_expectancies
    description: >-
      One row per table of a trend whose age groups change, and age (0 and 65), on the groups that the trend
      shares. See docs/trends.md, "One set of age groups".
    data_tests:
      - expectations:
          name: expect_int_regrouped_expectancies
          arguments:
            layer: tables
            keys: [table_id, age]
            may_be_empty: true
            finite: [ex, se_ex]
            sums:
              a_table_that_keeps_its_groups_keeps_its_values:
                by: [table_id]
                of: [ex, se_ex]
                where: age = 0 and not is_regrouped
                equal: >-
                  select table_id, ex_at_birth, se_at_birth from int_built_tables semi join (from
                  int_regrouped_expectancies where not is_regrouped) using (table_id)
