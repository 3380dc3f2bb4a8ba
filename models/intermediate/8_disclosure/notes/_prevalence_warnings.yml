models:
  - name: int_prevalence_warnings
    description: >-
      One row per file and way in which its prevalence falls short of use. See docs/healthy-years.md, "Which
      tables get healthy years".
    data_tests:
      - expectations:
          name: expect_int_prevalence_warnings
          arguments:
            layer: tables
            may_be_empty: true
            not_null: [kind, message]
