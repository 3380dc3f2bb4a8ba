models:
  - name: int_table_plan
    description: One row per table that the input calls for, with its route or why it is skipped.
    data_tests:
      - expectations:
          name: expect_int_table_plan
          arguments:
            layer: tables
            keys: [table_id]
            not_empty_if: "from {{ ref('int_series') }}"
            in_set:
              table_type: [complete, abridged, smoothed]
              old_age_method: [medicare, prior_ratio, calibrated, vital, brass]

  - name: int_complete_tables
    description: One row per complete table and age from 0 to 100+.

  - name: int_expected_errors
    description: >
      One row per complete table and age 0 and 65: the half-width of a 90% band for the distance
      of its life expectancy from the official one.

  - name: int_series_adjustments
    description: One row per series, kind of adjustment and age. It holds no count.

  - name: int_input_warnings
    description: One row per warning about how the input limits the tables.

  - name: int_official_tables
    description: One row per official table in the input and age, with its life expectancy.
