models:
  - name: int_modelled_counts
    description: >-
      One row per modelled series and age group, with the bounds of its deaths. See docs/counties.md, "The
      model".
    config:
      meta:
        expectations:
          finite: [lower, upper, population, population_error]
          holds:
            deaths_lie_within_their_bounds: lower >= 0 and deaths between lower - 0.5 and upper + 0.5
          sums:
            every_age_is_there_once:
              by: [series_id]
              of: [age_end - age]
              equal: select series_id, 200 from int_table_plan where is_fitted
            exact_counts_pass_unchanged:
              by: [series_id]
              of: [deaths, population]
              where: >-
                series_id in (select series_id from int_age_groups semi join (from int_table_plan where
                is_fitted) using (series_id) group by all having max(variance) = 0 and
                sum(age_end - age) = 200)
              equal: >-
                select series_id, sum(deaths), sum(population) from int_age_groups semi join (from
                int_table_plan where is_fitted) using (series_id) group by all having
                max(variance) = 0 and sum(age_end - age) = 200

  - name: int_modelled_parent_rates
    description: >-
      One row per parent and age group, with the rate that its areas are drawn towards. See docs/counties.md,
      "The model".
    config:
      meta:
        expectations:
          keys: [parent_id, age, age_end]
          positive: [parent_rate, parent_variance]
          not_empty_if: from int_modelled_counts
          sums:
            a_parents_rate_rests_on_its_own_deaths:
              by: [parent_id, age, age_end]
              of: [1 / parent_variance]
              where: >-
                (parent_id, age, age_end) in (select (series_id, age, coalesce(age + age_width, 200)) from
                int_abridged_counts semi join (select ancestor_series_id as series_id from int_series) using
                (series_id) where population > 0)
              equal: >-
                select parent_id, rates.age, age_end, deaths * certainty + 5 from int_modelled_parent_rates as
                rates inner join int_abridged_counts as own on parent_id = series_id and rates.age = own.age
                and age_end = coalesce(own.age + age_width, 200) where population > 0

  - name: int_modelled_tables
    description: >-
      One row per modelled table that the plan does not skip and age group, from a hierarchical Poisson model of
      all like areas. See docs/counties.md, "The model".
    config:
      meta:
        expectations:
          row_count: select count(*) from int_modelled_counts
          sums:
            deaths_sum_to_the_radix:
              by: [table_id]
              of: [dx]
              equal: select table_id, 100000 from int_table_plan where is_fitted
