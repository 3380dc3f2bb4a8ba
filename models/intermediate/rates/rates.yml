models:
  - name: int_infant_mortality
    description: One row per series with infant deaths and a denominator for them.
    data_tests:
      - expectations:
          name: expect_int_infant_mortality
          arguments:
            layer: rates
            keys: [series_id]
            may_be_empty: true
            finite: [qx, separation_factor]
            between:
              qx: [0, 1]
              separation_factor: [0, 1]

  - name: int_complete_series
    description: One row per series that should have a complete table, with its rate at 85+.

  - name: int_vital_rates
    description: One row per graduated series and age from 1 to 84, or to 99 where the data allow.
    data_tests:
      - expectations:
          name: expect_int_vital_rates
          arguments:
            layer: rates
            keys: [series_id, age]
            row_count: >-
              select coalesce(sum(open_age - 1), 0) from {{ ref('int_complete_series') }}
              where skip_reason is null
            finite: [vital_rate]
            positive: [vital_rate, population]

  - name: int_medicare_rates
    description: One row per series with Medicare counts and age from 66 to 99.

  - name: int_reference_ratios
    description: One row per route, reference year, area, sex, group and age from 66 to 99.

  - name: int_ratios_shrunk
    description: The reference ratios, with each state's age pattern from 85 drawn toward the mean.

  - name: int_old_age_populations
    description: One row per year, area, sex, group, Census vintage and age group from 65.

  - name: int_references
    description: One row per series, route, reference year and age group from 65.

  - name: int_carried_rates
    description: One row per series on the prior_ratio or calibrated route and age from 66 to 99.

  - name: int_direct_rates
    description: One row per complete table that needs no standard table, and age from 0 to 120.

  - name: int_death_rates
    description: >
      One row per complete table and age from 0 to 120: vital, Medicare, blended and fitted
      rates, and q. A table that could not be fitted has one row, with the reason in `status`.
    data_tests:
      - expectations:
          name: expect_int_death_rates
          arguments:
            layer: rates
            keys: [table_id, age]
            row_count: >-
              select 121 * count(*) - 120 * (
              select count(*) from {{ ref('int_death_rates') }} where status != 'ok')
              from {{ ref('int_table_plan') }} where old_age_method is not null
            finite_or_null: [vital_rate, medicare_rate]
            holds:
              q_is_a_probability: "status != 'ok' or (isfinite(qx) and qx >= 0 and qx < 1)"
              rates_are_finite: >-
                status != 'ok' or age = 0 or isfinite(coalesce(fitted_rate, blended_rate))
