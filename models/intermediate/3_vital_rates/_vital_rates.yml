models:
  - name: int_infant_mortality
    description: >-
      One row per series with infant deaths: the probability of dying in the first year, by birth cohort. See
      docs/method.md, "Infant mortality", and the NCHS Technical Notes, "Calculation of q_x at age 0".
    config:
      meta:
        expectations:
          keys: [series_id]
          finite: [qx, separation_factor]
          between:
            qx: [0, 1]
            separation_factor: [0, 1]
          may_be_empty: true
          sums:
            q_gives_the_infant_deaths_back:
              by: [series_id]
              of: [qx * births_at_risk]
              equal: >-
                select series_id, deaths from int_deaths_adjusted inner join int_births_at_risk using
                (series_id) where age_end = 1 and deaths * risk_per_death < 1
          holds:
            deaths_are_births_times_q: abs(deaths - qx * births_at_risk) <= 1e-9 * deaths

  - name: int_complete_series
    description: >-
      One row per series that should have a complete table, with its rate at 85+ or the reason why its counts
      allow none. See docs/method.md, "Which tables are made".
    config:
      meta:
        expectations:
          keys: [series_id]
          may_be_empty: true
          sums:
            the_open_rate_gives_its_deaths_back:
              by: [series_id]
              of: [open_rate * open_population]
              where: skip_code is null
              equal: >-
                select series_id, deaths from int_five_year_counts semi join (from int_complete_series where
                skip_code is null) using (series_id) where age >= 85

  - name: int_childhood_deaths
    description: >-
      One row per graduated series and age from 1 to 4, with its deaths. See docs/method.md, "Graduation".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          row_count: select 4 * count(*) from int_complete_series where skip_code is null
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id]
              of: [deaths]
              equal: >-
                select series_id, deaths from int_deaths_adjusted semi join (from int_complete_series where
                skip_code is null) using (series_id) where age between 1 and 4 qualify max(age_end) over
                (partition by series_id) = 5 union all select series_id, deaths from int_five_year_counts semi
                join (from int_complete_series where skip_code is null) using (series_id) anti join (from
                int_deaths_adjusted where age > 0 and age_end = 5) using (series_id) where age = 1

  - name: int_beers_graduation
    description: >-
      One row per graduated series and single age: five-year groups of deaths and population, split by Beers'
      formula. See docs/method.md, "Graduation", and the NCHS Technical Notes, "Interpolation of P_x and D_x".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          row_count: select sum(open_age) from int_complete_series where skip_code is null
          sums:
            each_five_year_total_of_deaths_is_kept:
              by: [series_id, age // 5]
              of: [graduated_deaths]
              equal: >-
                select series_id, age // 5, deaths from int_five_year_counts inner join (select series_id,
                open_age from int_complete_series where skip_code is null) using (series_id) where age
                between 5 and open_age - 1 union all select series_id, 0, deaths from int_childhood_deaths
            each_five_year_population_is_kept_but_for_the_published_slip:
              by: [series_id, age // 5]
              of: [graduated_population]
              where: age // 5 != 6
              equal: >-
                select series_id, age // 5, population from int_five_year_counts inner join (select series_id,
                open_age from int_complete_series where skip_code is null) using (series_id) where age <
                open_age and age // 5 != 6

  - name: int_vital_rates
    description: >-
      One row per graduated series and age from 1 to 84, or to 99 where the data allow, with its death rate.
      See docs/method.md, "Graduation", and the NCHS Technical Notes, "Calculation of probability of dying".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          finite: [vital_rate]
          positive: [vital_rate, population]
          row_count: select sum(open_age - 1) from int_complete_series where skip_code is null
          sums:
            only_logged_deaths_are_replaced:
              by: [series_id, age]
              of: [vital_rate * population]
              where: not is_deaths_interpolated
              equal: >-
                select series_id, age, graduated_deaths from int_beers_graduation where graduated_deaths > 0
            only_logged_populations_are_replaced:
              by: [series_id, age]
              of: [deaths / vital_rate]
              where: not is_population_interpolated
              equal: >-
                select series_id, age, graduated_population from int_beers_graduation where
                graduated_population > 0 and age > 0

  - name: int_medicare_rates
    description: >-
      One row per series with Medicare counts and age from 66 to 99, with its death rate. See docs/method.md,
      "Ages 66 and over", and the NCHS Technical Notes, "Medicare data".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          between:
            medicare_rate: [0, null]
          may_be_empty: true
          sums:
            the_rate_gives_the_deaths_back:
              by: [series_id, age]
              of: [medicare_rate]
              equal: >-
                select series_id, age, sum(value) filter (where measure = 'medicare_deaths') /
                nullif(sum(value) filter (where measure = 'medicare_population'), 0) from int_table_counts semi
                join int_medicare_rates using (series_id, age) where measure like 'medicare%' and age_end =
                age + 1 group by all

  - name: int_medicare_blend
    description: >-
      One row per series with Medicare counts and age from 66 to 99. In the Medicare blend, the weight moves
      in equal steps from the vital rate to the Medicare rate. See docs/method.md, "Ages 66 and over", and the
      NCHS Technical Notes, "Probabilities of dying at oldest ages".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          between:
            vital_weight: [0, 1]
          row_count: >-
            select count(*) from int_medicare_rates semi join (from int_complete_series where skip_code is
            null) using (series_id)
          holds:
            the_blend_lies_between_the_two_rates: >-
              blended_rate is null or blended_rate between least(vital_rate, medicare_rate) - 1e-12 and
              greatest(vital_rate, medicare_rate) + 1e-12
          sums:
            medicare_rates_pass_unchanged:
              by: [series_id, age]
              of: [medicare_rate]
              equal: >-
                select series_id, age, medicare_rate from int_medicare_rates semi join int_medicare_blend
                using (series_id)

  - name: int_five_year_counts
    description: >-
      One row per series that should have a complete table and age group of five years or less, with wider ones
      split. See docs/method.md, "Wide age groups".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          may_be_empty: true
          finite: [deaths, population]
          sums:
            splitting_keeps_the_totals:
              by: [series_id]
              of: [deaths, population]
              equal: >-
                select series_id, deaths, population from int_age_groups semi join (from int_series where
                wants_complete_table and skip_code is null) using (series_id)
