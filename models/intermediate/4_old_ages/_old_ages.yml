models:
  - name: int_old_age_routes
    description: >-
      One row per series that should have a complete table, with its route to the oldest ages or the reason
      why it has none. See docs/method.md, "Ages 66 and over".
    config:
      meta:
        expectations:
          keys: [series_id]
          row_count: select count(*) from int_complete_series
          holds:
            there_is_a_route_or_a_reason: old_age_method is not null or skip_code is not null

  - name: int_table_plan
    description: >-
      One row per table that the input calls for, with the properties of its type, and its route or why it is
      skipped. See docs/method.md, "Which tables are made".
    config:
      meta:
        expectations:
          keys: [table_id]
          in_set:
            old_age_method: [medicare, prior_ratio, calibrated, vital, brass]
          not_empty_if: from int_series
          sums:
            every_series_has_an_abridged_table:
              by: [series_id]
              of: ["1"]
              where: table_type = 'abridged'
              equal: select series_id, 1 from int_series
          holds:
            the_table_is_of_its_series: starts_with(table_id, series_id)

  - name: int_open_group_rates
    description: >-
      One row per series on the vital route whose population stops at 85+, with a curve that is held to the
      deaths seen there. See docs/method.md, "Ages 66 and over".
    config:
      meta:
        expectations:
          keys: [series_id]
          may_be_empty: true
          holds:
            the_rates_lie_between_0_and_1: >-
              curve.status != 'ok' or (list_min(curve.rates) > 0 and list_max(curve.rates) <= 1)

  - name: int_blended_rates
    description: >-
      One row per complete table that needs no standard table and age from 0 to 120, with its route's rate
      before any curve is fitted. See docs/method.md, "Ages 66 and over", and the NCHS Technical Notes,
      "Probabilities of dying at oldest ages".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select 121 * count(*) from int_table_plan where is_graduated and old_age_method != 'brass'
          sums:
            the_vital_rate_stands_to_65:
              by: [series_id, age]
              of: [blended_rate]
              where: age <= 65
              equal: >-
                select series_id, age, vital_rate from int_vital_rates semi join (from int_table_plan where
                is_graduated and old_age_method != 'brass') using (series_id) where age <= 65
            the_routes_rate_stands_from_66_to_84:
              by: [series_id, age]
              of: [blended_rate]
              where: age between 66 and 84
              equal: >-
                select series_id, age, case old_age_method when 'vital' then vital.vital_rate when 'medicare' then
                coalesce(blended_rate, vital.vital_rate * ratios[age - 65]) else vital.vital_rate * ratios[age - 65]
                end from int_vital_rates as vital inner join int_table_plan using (series_id) left join (select
                series_id, ratios from int_corrections) using (series_id) left join int_medicare_blend using
                (series_id, age) where is_graduated and old_age_method != 'brass' and age between 66 and 84
            vital_counts_pass_unchanged:
              by: [series_id]
              of: [deaths, population, vital_rate]
              equal: >-
                select series_id, deaths, population, vital_rate from int_vital_rates semi join (from
                int_table_plan where is_graduated and old_age_method != 'brass') using (series_id)

  - name: int_kannisto_fit
    description: >-
      One row per table and age from 0 to 120, with Kannisto's logistic curve for the oldest ages. See
      docs/method.md, "Ages 66 and over", and the NCHS Technical Notes, "Probabilities of dying at oldest
      ages".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select count(*) from int_blended_rates
          sums:
            blended_rates_pass_unchanged:
              copied: true
              by: [series_id, age]
              of: [deaths, population, vital_rate, medicare_rate, blended_rate]
              equal: >-
                select series_id, age, deaths, population, vital_rate, medicare_rate, blended_rate from
                int_blended_rates
            the_curve_keeps_the_sum_of_the_rates_it_fits:
              by: [table_id]
              of: [fitted_rate]
              where: status = 'ok' and fitted_rate is not null and isfinite(blended_rate)
              equal: >-
                select table_id, least(blended_rate, 1) from int_kannisto_fit where status = 'ok' and
                fitted_rate is not null and isfinite(blended_rate)

  - name: int_probabilities_of_dying
    description: >-
      One row per table and age from 0 to 120, with q from its death rate, or from births at age 0. See
      docs/method.md, "Probability of dying", and the NCHS Technical Notes, "Calculation of probability of
      dying".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select count(*) from int_kannisto_fit
          sums:
            q_gives_the_rate_back:
              by: [table_id, age]
              of: ["qx / (1 - qx / 2)"]
              where: age > 0 and status = 'ok'
              equal: >-
                select table_id, age, coalesce(fitted_rate, blended_rate) from int_kannisto_fit where age >
                0 and status = 'ok'
            age_0_has_the_infant_mortality:
              by: [series_id]
              of: [qx]
              where: age = 0
              equal: >-
                select series_id, qx from int_infant_mortality semi join int_kannisto_fit using (series_id)
            rates_pass_unchanged:
              copied: true
              by: [series_id]
              of: [deaths, population, vital_rate, medicare_rate, blended_rate, fitted_rate]
              where: age > 0
              equal: >-
                select series_id, deaths, population, vital_rate, medicare_rate, blended_rate, fitted_rate
                from int_kannisto_fit where age > 0

  - name: int_brass_fit
    description: >-
      One row per Hispanic, AIAN or Asian table and age from 0 to 120, with Brass's relational model for its
      oldest ages. See docs/method.md, "Ages 66 and over".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select 121 * count(*) from int_table_plan where old_age_method = 'brass'
          holds:
            the_model_takes_over: >-
              status != 'ok' or age < 85 or abs(fitted_rate / (1 + fitted_rate / 2) - qx) < 1e-12
          sums:
            the_vital_rate_stands_until_the_model_starts:
              by: [series_id, age]
              of: [blended_rate]
              where: age <= 65 and status = 'ok'
              equal: >-
                select series_id, age, vital_rate from int_vital_rates semi join (from int_brass_fit where
                status = 'ok') using (series_id) where age <= 65

  - name: int_death_rates
    description: >-
      One row per complete table and age from 0 to 120: vital, Medicare, blended and fitted rates, and q. A
      table that could not be fitted has one row, with the reason in `status`. See docs/method.md, "Ages 66
      and over".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          finite_or_null: [vital_rate, medicare_rate]
          row_count: >-
            select 121 * count(*) - 120 * (select count(*) from int_death_rates where status != 'ok') from
            int_table_plan where is_graduated and old_age_method is not null
          holds:
            q_is_a_probability: status != 'ok' or (isfinite(qx) and qx >= 0 and qx < 1)
            rates_are_finite: status != 'ok' or age = 0 or isfinite(coalesce(fitted_rate, blended_rate))
          sums:
            rates_pass_unchanged:
              copied: true
              by: [series_id, age]
              of: [qx, deaths, population, vital_rate, medicare_rate, blended_rate, fitted_rate]
              where: status = 'ok'
              equal: >-
                select series_id, age, qx, deaths, population, vital_rate, medicare_rate, blended_rate,
                fitted_rate from (from int_probabilities_of_dying union all by name from int_brass_fit) semi
                join (from int_death_rates where status = 'ok') using (table_id)

  - name: int_corrections
    description: >-
      One row per series that has a correction of its oldest ages, with its route and its ratios at 66-99. See
      docs/method.md, "One scale".
    config:
      meta:
        expectations:
          keys: [series_id]
          row_count: select count(distinct series_id) from int_correction_sources
          holds:
            every_age_has_a_ratio: len(ratios) = 34 and isfinite(list_sum(ratios))
