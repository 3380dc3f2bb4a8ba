models:
  - name: int_cause_cells
    description: >-
      One row per series, list of causes, cause and age interval that the input supplies, from one
      source, with hidden counts estimated.
    data_tests:
      - expectations:
          name: expect_int_cause_cells
          arguments:
            layer: counts
            keys: [series_id, cause_list, cause, age]
            finite: [deaths]
            holds:
              a_count_keeps_within_its_bounds: deaths between lower - 1e-9 and upper + 1e-9
            may_be_empty: true

  - name: int_cause_sources
    description: One row per series, list of causes, and series whose deaths by cause it sums.

  - name: int_cause_deaths
    description: >-
      One row per series, list of causes, age group and cause with deaths, supplied or summed, and
      one row with no cause for each age group.

  - name: int_cause_faults
    description: One row per file and list whose causes add up to more than all deaths.
    data_tests: [no_faults]

  - name: int_cause_shares
    description: >-
      One row per table, list of causes, age group and cause with deaths, and one for the residual.
    data_tests:
      - expectations:
          name: expect_int_cause_shares
          arguments:
            layer: rates
            keys: [table_id, cause_list, age, cause]
            finite: [share]
            between: {share: [0, 1]}
            holds:
              shares_add_up_to_one: >-
                abs(sum(share) over (partition by table_id, cause_list, age) - 1) < 1e-9
            may_be_empty: true

  - name: int_cause_warnings
    description: One row per warning about the deaths by cause.
