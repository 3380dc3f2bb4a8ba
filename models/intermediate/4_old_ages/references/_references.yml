models:
  - name: int_reference_ratios
    description: >-
      One row per route, reference year, area, sex, group and age from 66 to 99: the final rate over the vital
      rate. See docs/method.md, "Reference year".
    config:
      meta:
        expectations:
          keys: [route, reference_year, area_key, sex, population_group, age]
          between:
            ratio: [0, null]
            open_ratio: [0, null]
          sums:
            shipped_ratios_pass_unchanged:
              by: [reference_year, area_key, sex, age]
              of: [ratio, open_ratio]
              where: is_shipped
              equal: >-
                select reference_year, area_key, sex, age, ratio, open_ratio from calibration_ratios semi
                join (from int_reference_ratios where is_shipped) using (reference_year, area_key, sex,
                population_group)
            a_ratio_gives_the_final_rate_back:
              by: [route, reference_year, area_key, sex, age]
              of: [ratio]
              where: not is_shipped and (route = 'prior_ratio' or sex != 'total')
              equal: >-
                select route, year_to, area_key, sex, age, rate / vital_rate from (select 'prior_ratio' as route,
                series_id, age, blended_rate as rate from int_medicare_blend union all select 'calibrated',
                series_id, age, qx / (1 - qx / 2) from stg_official_tables where sex != 'total' and age between 66
                and 99 qualify count(*) over (partition by series_id) = 34) inner join int_vital_rates using
                (series_id, age) inner join int_complete_series using (series_id) where year_from = year_to and not
                is_population_stale

  - name: int_old_age_populations
    description: >-
      One row per year, area, sex, group, Census vintage and age group from 65, with the vintage's level. See
      docs/method.md, "Census vintages".
    config:
      meta:
        expectations:
          keys: [year, area_key, sex, population_group, vintage, age]
          positive: [population, level]

  - name: int_reference_years
    description: >-
      One row per period, area, sex and group that has ratios (`ratio_series_id`), and year that they come from. See
      docs/method.md, "Reference year".
    config:
      meta:
        expectations:
          keys: [ratio_series_id, reference_year]
          holds:
            no_year_is_calibrated_on_itself: >-
              route = 'medicare' or not starts_with(ratio_series_id, reference_year || '_')

  - name: int_series_vintages
    description: >-
      One row per series and Census vintage, with its share of the oldest population. See docs/method.md,
      "Census vintages".
    config:
      meta:
        expectations:
          keys: [series_id, vintage]
          holds:
            the_shares_make_a_whole: abs(sum(share) over (partition by series_id) - 1) < 1e-9

  - name: int_correction_sources
    description: >-
      One row per series and source of its correction: the ratios of one area, sex and group on one Census
      vintage. See docs/method.md, "One scale".
    config:
      meta:
        expectations:
          keys: [series_id, source_id]
          holds:
            the_powers_make_one_correction: abs(sum(power) over (partition by series_id) - 1) < 1e-9

  - name: int_vintage_factors
    description: >-
      One row per source, reference year and age group from 65, with the factor that carries a ratio to another
      Census vintage. See docs/method.md, "Census vintages".
    config:
      meta:
        expectations:
          keys: [source_id, reference_year, age]
          positive: [vintage_factor]
          not_empty_if: from int_correction_sources
          holds:
            one_vintage_needs_no_factor: crosses_vintages or vintage_factor = 1

  - name: int_carried_ratios
    description: >-
      One row per source and age from 66 to 99, with its reference years' ratios pooled. See docs/method.md,
      "Reference year".
    config:
      meta:
        expectations:
          keys: [source_id, age]
          finite_or_null: [ratio, single_ratio]
          row_count: select 34 * count(distinct source_id) from int_correction_sources
