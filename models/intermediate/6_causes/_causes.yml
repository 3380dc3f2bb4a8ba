models:
  - name: int_cause_deaths
    description: >-
      One row per series, list of causes, age group and cause with deaths, and one with no cause for each age group.
      See docs/decomposition.md, "Method".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list, age, cause]
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id, cause_list]
              of: [deaths]
              where: (series_id, cause_list) in (select (series_id, cause_list) from int_cause_deaths where age = 0)
              equal: >-
                select series_id, cause_list, deaths from int_cause_counts semi join (from int_cause_deaths where
                age = 0) using (series_id, cause_list) where age >= 0

  - name: int_cause_faults
    description: >-
      One row per file and list whose causes add up to more than all deaths. Any row stops the build. See
      docs/decomposition.md, "Lists of causes".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_cause_shares
    description: >-
      One row per table, list of causes, age group and cause with deaths, and one for the residual. See
      docs/decomposition.md, "Method".
    config:
      meta:
        expectations:
          keys: [table_id, cause_list, age, cause]
          finite: [share]
          between:
            share: [0, 1]
          holds:
            shares_add_up_to_one: abs(sum(share) over (partition by table_id, cause_list, age) - 1) < 1e-9
            shares_follow_the_deaths: >-
              abs(share * sum(deaths) over (partition by table_id, cause_list, age) - deaths) < 1e-6

  - name: int_cause_counts
    description: >-
      One row per series, cause (`all` among them) and age group or all ages, with its yearly deaths. See
      docs/decomposition.md, "Lists of causes".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list, cause, is_by_age, age]
          finite: [deaths]
          not_empty_if: from int_counts where measure = 'deaths'
          holds:
            a_count_keeps_within_its_bounds: deaths between lower - 1e-6 and upper + 1e-6 or cause_list = 'all'

  - name: int_cause_lists
    description: >-
      One row per series and list of causes, with the ages that its deaths cover. See docs/rates.md, "What each
      measure needs".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list]
          not_empty_if: from int_cause_counts where age >= 0
          holds:
            groups_lie_within_the_covered_ages: (inner_ages & ~covered_ages) = 0 or cause_list != 'all'
