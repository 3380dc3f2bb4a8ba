models:
  - name: int_prevalence
    description: >-
      One row per series and age group of a survey, given or summed. See docs/healthy-years.md, "Which tables
      get healthy years".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          finite: [prevalence]
          between: {prevalence: [0, 1], prevalence_variance: [0, null]}

  - name: int_sullivan
    description: >-
      One row per built table and age (0 and 65) that has healthy years by Sullivan's method. See
      docs/healthy-years.md, "Method".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          finite: [healthy_years, se_from_mortality]
          holds:
            healthy_years_are_part_of_life_expectancy: healthy_years between 0 and ex * (1 + 1e-9)
