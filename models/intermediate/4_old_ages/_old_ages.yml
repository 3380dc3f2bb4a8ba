models:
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
            a_complete_table_has_a_route_or_a_reason: >-
              not is_graduated or coalesce(old_age_method, skip_code) is not null
            the_table_is_of_its_series: starts_with(table_id, series_id)

  - name: int_blended_rates
    description: |
      One row per complete table, but for those of the Brass model, and age from 0 to 120, with the death rate
      before any curve is fitted. Medicare counts are not public, so most tables take R(x), a reference year's final
      rate over its vital rate, from [int_corrections](#!/model/model.lifetab.int_corrections).

          to 65                          M(x) = MV(x)
          66-99, with Medicare counts    M(x) = the Medicare blend
          66-99, with ratios             M(x) = R(x) MV(x), or from 85 R(x) MV(85+) if there is no MV(x)
          66-99, with neither            M(x) = MV(x), or from 85 a curve that fits the counts at 85+

      See docs/method.md, "Ages 66 and over", docs/method.md, "Reference year", and {{ doc('technical_notes') }},
      "Probabilities of dying at oldest ages".
    columns:
      - &table_id {name: table_id, description: The series and the type of table.}
      - &series_id {name: series_id, description: "The period, area, sex and population group."}
      - &age {name: age, description: "Age in years; of an age group, the first."}
      - &deaths {name: deaths, description: "D(x), graduated."}
      - &population {name: population, description: "P(x), graduated."}
      - &vital_rate {name: vital_rate, description: "MV(x), deaths over population."}
      - &medicare_rate {name: medicare_rate, description: MM(x); null without Medicare counts.}
      - {name: open_curve_failure, description: Why no curve fits the counts at 85+; else null.}
      - &blended_rate {name: blended_rate, description: "M(x), before any curve is fitted."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select 121 * count(*) from int_table_plan where is_graduated and old_age_method != 'brass'
          sums:
            the_vital_rate_is_kept_to_65:
              by: [series_id, age]
              of: [blended_rate]
              where: age <= 65
              equal: >-
                select series_id, age, vital_rate from int_vital_rates semi join (from int_table_plan where
                is_graduated and old_age_method != 'brass') using (series_id) where age <= 65
            the_routes_rate_is_used_from_66_to_84:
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
    description: |
      One row per table and age from 0 to 120, with Kannisto's logistic curve for the oldest ages. It is fitted from
      `kannisto_start_age` (85) to 99 as an unweighted binomial model, replaces those ages and runs on to 120.

          ln(M(x) / (1 - M(x))) = a + b x

      See docs/method.md, "Ages 66 and over", and {{ doc('technical_notes') }}, "Probabilities of dying at oldest
      ages".
    columns:
      - *table_id
      - *series_id
      - *age
      - *deaths
      - *population
      - *vital_rate
      - *medicare_rate
      - *blended_rate
      - &status {name: status, description: "ok, or why a curve could not be fitted."}
      - &fitted_rate {name: fitted_rate, description: "The curve's rate, from the age at which it starts."}
    config:
      tags: [method]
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
    description: |
      One row per table and age from 0 to 120, with q from the fitted rate where there is one, else from the blended
      rate. Age 0 takes the infant mortality.

          q(x) = M(x) / (1 + M(x) / 2)

      See docs/method.md, "Probability of dying", and {{ doc('technical_notes') }}, "Calculation of probability of
      dying".
    columns:
      - *table_id
      - *series_id
      - *age
      - &deaths_from_0 {name: deaths, description: "D(x), graduated; at age 0 the infant deaths."}
      - *population
      - *vital_rate
      - *medicare_rate
      - *blended_rate
      - *status
      - *fitted_rate
      - &qx {name: qx, description: "q(x), the probability of dying within the year."}
    config:
      tags: [method]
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
    description: |
      One row per Hispanic, AIAN or Asian table and age from 0 to 120, with Brass's relational model for its oldest
      ages. qS is that of the non-Hispanic White table, and qV comes from the group's own vital rate.

          logit qB(x) = alpha + beta logit qS(x), fitted at 45-80 (AIAN: 45-84)
          q(x) = w qV(x) + (1 - w) qB(x), where w falls evenly from 1 at 75 to 0 at 81 (AIAN: 79 and 85)

      See docs/method.md, "Ages 66 and over".
    columns:
      - *table_id
      - *series_id
      - *age
      - *deaths_from_0
      - *population
      - *vital_rate
      - *status
      - *qx
      - {name: brass_alpha, description: The line's intercept.}
      - {name: brass_beta, description: Its slope.}
      - {name: brass_variance, description: "The variance of q, blended with the same weights."}
      - {name: blended_rate, description: "q as a death rate, at ages 1-99."}
      - {name: fitted_rate, description: "qB as a death rate, where it has weight."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select 121 * count(*) from int_table_plan where old_age_method = 'brass'
          holds:
            the_model_takes_over: >-
              status != 'ok' or age < 85 or abs(fitted_rate / (1 + fitted_rate / 2) - qx) < 1e-12
          sums:
            the_vital_rate_is_kept_until_the_model_starts:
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
