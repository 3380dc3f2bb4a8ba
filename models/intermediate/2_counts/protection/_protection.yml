models:
  - name: int_protected_cells
    description: >-
      One row per protected series and age group, with its true deaths, their key and the deaths expected. See
      docs/disclosure.md, "What is done".
    config:
      meta:
        expectations:
          keys: [measure, series_id, age]
          finite_or_null: [expected, years]
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id]
              of: [deaths]
              equal: >-
                select series_id, value from int_counts semi join (from int_marked_series where subject =
                'protected') using (series_id) where measure like '%deaths'

  - name: int_protected_series
    description: >-
      One row per protected series, with its protected totals and whether it is large. See docs/disclosure.md,
      "What is published".
    config:
      meta:
        expectations:
          keys: [series_id]
          holds:
            a_large_series_has_a_total: deaths is not null or not is_large

  - name: int_protected_deaths
    description: >-
      One row per large protected series and age group, with its protected count or an estimate of a hidden one.
      See docs/disclosure.md, "What is published".
    config:
      meta:
        expectations:
          keys: [measure, series_id, age]
          finite: [value, variance]
          holds:
            a_count_is_a_multiple_of_five_or_an_estimate: value % 5 = 0 or lower < upper

  - name: int_table_counts
    description: >-
      One row per series, measure and age group, with the count that its tables are made from. See
      docs/disclosure.md, "What is published".
    config:
      meta:
        expectations:
          sums:
            every_age_is_there_once:
              by: [measure]
              of: [age_end - age]
              equal: select measure, age_end - age from int_counts
