unit_tests:
  - name: arriaga_splits_a_gain_between_two_ages
    description: >-
      Survival to 50 rises from 80% to 90%, and life expectancy there from 25 to 30. The older group adds
      0.8 times 5 years, and the younger the rest of 74.5 - 65.
    model: int_arriaga_by_age
    given:
      - input: ref('int_table_pairs')
        rows: [{from_table_id: a, to_table_id: b, is_decomposed: true}]
      - input: ref('int_table_rows')
        rows:
          - {table_id: a, age: 0, lx: 100000, ex: 65}
          - {table_id: a, age: 50, lx: 80000, ex: 25}
          - {table_id: b, age: 0, lx: 100000, ex: 74.5}
          - {table_id: b, age: 50, lx: 90000, ex: 30}
    expect:
      rows: [{age: 0, contribution: 5.5}, {age: 50, contribution: 4}]
