models:
  - name: int_rate_cells
    description: >-
      One row per series, cause and usual age group, with its deaths as registered. See docs/rates.md, "Method".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list, cause, age]
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id]
              of: [deaths]
              where: cause_list = 'all'
              equal: select series_id, value from int_counts where measure = 'deaths'

  - name: int_band_counts
    description: >-
      One row per series, cause and band of ages, with its deaths and whether they are few. See docs/rates.md,
      "Hidden and imputed counts".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list, cause, age_band]
          finite: [deaths]

  - name: int_rate_series
    description: >-
      One row per series that has a count of deaths, with its population and cautions. See docs/rates.md,
      "Cautions".
    config:
      meta:
        expectations:
          keys: [series_id]
          finite_or_null: [population]

  - name: int_standardised_rates
    description: >-
      One row per series, cause and rate that is weighted to the standard population. See docs/rates.md,
      "Method".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list, cause, measure]
          finite: [value, variance, largest_weight]

  - name: int_cause_cautions
    description: >-
      One row per series and cause whose figures need care. See docs/cross-checks.md, "Rates and causes".
    config: {meta: {expectations: {keys: [series_id, cause_list, cause], not_null: [caution]}}}
