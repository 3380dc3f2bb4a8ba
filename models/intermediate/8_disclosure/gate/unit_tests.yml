unit_tests:
  - name: a_restricted_table_is_rounded_and_one_with_few_deaths_loses_age_65
    model: life_expectancy
    given:
      - input: ref('int_disclosure_gate')
        rows:
          - {table_id: shown, series_id: a, is_restricted: false}
          - {table_id: large, series_id: a, is_restricted: true}
          - {table_id: small, series_id: b, is_restricted: true}
      - input: ref('int_protected_series')
        rows: [{series_id: a, deaths: 9000}, {series_id: b, deaths: 35}]
      - input: ref('int_table_rows')
        rows:
          - {table_id: shown, age: 0, age_width: 1, ex: 77.1234, se_ex: 0.0567}
          - {table_id: large, age: 0, age_width: 1, ex: 77.1234, se_ex: 0.0567}
          - {table_id: small, age: 0, age_width: 1, ex: 77.1234, se_ex: 1.567}
          - {table_id: small, age: 65, age_width: 10, ex: 18.1234, se_ex: 1.234}
      - {input: ref('int_low_counts'), rows: []}
      - {input: ref('int_expected_errors'), rows: []}
    expect:
      rows:
        - {table_id: shown, age: 0, ex: 77.1234, se_ex: 0.0567}
        - {table_id: large, age: 0, ex: 77.12, se_ex: 0.056}
        - {table_id: small, age: 0, ex: 77.1, se_ex: 1.6}

  - name: a_small_share_is_masked_with_enough_others_to_cover_it
    model: cause_shares
    given:
      - input: source('raw', 'settings')
        rows: [{min_count: 10}]
      - input: ref('int_disclosure_gate')
        rows: [{table_id: t, is_shown: true}]
      - input: ref('int_cause_shares')
        rows:
          - {table_id: t, cause_list: own, cause: Falls, is_residual: false, deaths: 3, share: 0.03}
          - {table_id: t, cause_list: own, cause: Heart, is_residual: false, deaths: 40, share: 0.4}
          - {table_id: t, cause_list: own, cause: Other, is_residual: true, deaths: 57, share: 0.57}
    expect:
      rows: [{cause: Falls, share: null}, {cause: Heart, share: 0.4}, {cause: Other, share: null}]
