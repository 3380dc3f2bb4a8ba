unit_tests:
  - name: last_years_births_bear_the_separation_factor
    description: With f = 0.2, 1 / (0.8 / 1,000 + 0.2 / 500) is 833 and a third.
    model: int_births_at_risk
    given:
      - input: ref('int_counted_series')
        rows:
          - {series_id: a, year_from: 2020, year_to: 2020, sex: male, population_group: all}
          - {series_id: b, year_from: 2020, year_to: 2020, sex: male, population_group: all}
      - input: ref('int_table_counts')
        rows: [{series_id: b, measure: population, age: 0, age_end: 1, value: 700}]
      - input: ref('int_national_infant_figures')
        rows: [{year_to: 2020, sex: male, population_group: all, separation_factor: 0.2}]
      - input: ref('int_births')
        rows:
          - {series_id: a, births: 1000, births_source: supplied}
          - {series_id: before_a, next_series_id: a, births: 500, births_source: supplied}
    expect:
      rows:
        - {series_id: a, births_at_risk: 833.33333333, births_source: supplied}
        - {series_id: b, births_at_risk: 700, births_source: population}
