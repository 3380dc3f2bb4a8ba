models:
  - name: int_monthly_releases
    description: >-
      One row per area, sex and group (a timeline), month, release and range of ages, with its deaths from all
      causes. See docs/recent-months.md, "Monthly counts".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, as_of, age, age_end]
          not_empty_if: from int_summed_counts where month > 0 and cause_list = 'all'
          finite: [deaths]
          between: {month: [1, 12]}

  - name: int_timeline_years
    description: >-
      One row per year of a timeline that has months, with its release and its abridged table's age groups.
      See docs/recent-months.md, "Monthly counts".
    config:
      meta:
        expectations:
          keys: [timeline_id, year]
          holds:
            a_table_has_its_age_groups: table_id is null or ages[1] is not distinct from 0

  - name: int_timelines
    description: >-
      One row per area, sex and group that has months and a usable year, with the age groups that its months
      are worked on. See docs/recent-months.md, "Monthly counts".
    config:
      meta:
        expectations:
          keys: [timeline_id]
          row_count: select count(distinct timeline_id) from int_timeline_years where ages is not null

  - name: int_timeline_counts
    description: >-
      One row per timeline, year and age group with yearly deaths or population; age -1 is all ages.
      `table_factor` turns registered deaths into a life table's. See docs/recent-months.md, "Monthly counts".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, age]
          between: {deaths: [0, null], population: [0, null]}
          sums:
            a_usable_year_keeps_its_deaths:
              by: [timeline_id, year]
              of: [deaths]
              where: >-
                age >= 0 and (timeline_id, year) in
                (select (timeline_id, year) from int_timeline_years where ages is not null)
              equal: >-
                select timeline_id, year, value from int_table_counts inner join int_timeline_years using (series_id)
                where measure = 'deaths' and age >= 0 and ages is not null

  - name: int_projected_populations
    description: >-
      One row per timeline, year and age group up to its last month, with the population as given or projected.
      See docs/recent-months.md, "Populations".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, age]
          between: {population: [0, null], chained_population: [0, null]}
          finite: [usual_deaths, table_factor]
          sums:
            a_given_population_stands:
              by: [timeline_id, year]
              of: [population]
              where: years_projected = 0
              equal: >-
                select timeline_id, year, population from int_timeline_counts
                semi join int_projected_populations using (timeline_id, year) where population is not null

  - name: int_monthly_age_groups
    description: >-
      One row per timeline, month, release and age group, held to the year's count; age -1 is all ages.
      See docs/recent-months.md, "Monthly counts".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, as_of, age]
          finite: [deaths, variance]
          between: {deaths: [0, null]}
          sums:
            an_exact_total_stands:
              by: [timeline_id, year]
              of: [deaths]
              where: >-
                age = -1 and (timeline_id, year, month, as_of) in (select (timeline_id, year, month, as_of)
                from int_monthly_releases where age = -1 and age_end = 200 and lower = upper)
              equal: >-
                select timeline_id, year, lower from int_monthly_releases semi join int_timelines using (timeline_id)
                where age = -1 and age_end = 200 and lower = upper

  - name: int_completeness
    description: >-
      One row per timeline, month, band of ages and release within a year of that month, with the share of its
      deaths that have arrived. See docs/recent-months.md, "Reporting delay".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, as_of, band]
          finite: [completeness]
          between: {completeness: [0.01, 1]}

  - name: int_monthly_deaths
    description: >-
      One row per timeline, month and age group, with its deaths corrected for delay and held to the year's.
      See docs/recent-months.md, "Monthly counts".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, age]
          finite: [deaths]
          sums:
            held_months_add_up_to_their_year:
              by: [timeline_id, year, age]
              of: ["deaths * if(as_of < yearly_as_of, 1, completeness)"]
              where: is_held
              equal: >-
                select timeline_id, year, age, deaths from int_timeline_counts
                semi join (from int_monthly_deaths where is_held) using (timeline_id, year, age)
