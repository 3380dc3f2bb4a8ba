unit_tests:
  - name: unknown_ages_are_shared_in_proportion
    description: 20 deaths of unknown age among 100 raise each stated age by a quarter.
    model: int_deaths_unknown_age_spread
    given:
      - input: ref('int_table_counts')
        rows:
          - {series_id: a, measure: deaths, age: -1, value: 20}
          - {series_id: a, measure: deaths, age: 0, value: 20}
          - {series_id: a, measure: deaths, age: 65, value: 60}
          - {series_id: a, measure: population, age: 0, value: 5000}
          - {series_id: b, measure: deaths, age: 0, value: 7}
      - {input: ref('int_protected_series'), rows: []}
    expect:
      rows:
        - {series_id: a, age: 0, deaths: 25}
        - {series_id: a, age: 65, deaths: 75}
        - {series_id: b, age: 0, deaths: 7}

  - name: a_reliable_ratio_corrects_its_group_from_age_1
    model: int_deaths_misclassification
    given:
      - input: ref('int_deaths_unknown_age_spread')
        rows:
          - {series_id: a, age: 0, deaths: 100}
          - {series_id: a, age: 1, deaths: 100}
          - {series_id: a, age: 15, deaths: 100}
          - {series_id: b, age: 1, deaths: 100}
      - input: ref('int_series_keys')
        rows:
          - {series_id: a, population_group: nh_aian, sex: male}
          - {series_id: b, population_group: all, sex: male}
      - input: ref('classification_ratios')
        rows:
          - {population_group: nh_aian, sex: male, age: 0, age_end: 15, ratio: 1.3, is_unreliable: false}
          - {population_group: nh_aian, sex: male, age: 15, age_end: 25, ratio: 1.6, is_unreliable: true}
      - {input: ref('stg_classification_ratios'), rows: []}
      - input: source('raw', 'settings')
        rows: [{classification_ratios: true}]
    expect:
      rows:
        - {series_id: a, age: 0, deaths: 100}
        - {series_id: a, age: 1, deaths: 130}
        - {series_id: a, age: 15, deaths: 100}
        - {series_id: b, age: 1, deaths: 100}
