models:
  - name: int_series_adjustments
    description: >-
      One row per series, age and thing imputed, interpolated or assumed on the way to its rates. See
      docs/marts.md, "What was built, and how".
    config:
      meta:
        expectations:
          keys: [series_id, kind, age]
          not_null: [kind, detail]
          unique: false

  - name: int_input_warnings
    description: >-
      One row per warning about how the input limits the tables. See docs/marts.md, "What was built, and how".
    config: &warnings
      meta:
        expectations:
          keys: [kind, message]
          not_null: [kind, message]
          unique: false

  - name: int_cause_warnings
    description: One row per warning about the deaths by cause. See docs/decomposition.md, "Lists of causes".
    config: *warnings

  - name: int_deaths_without_tables
    description: >-
      One row per period and kind of area with deaths that reach no table or no county. See docs/marts.md,
      "What was built, and how".
    config: *warnings

  - name: int_prevalence_warnings
    description: >-
      One row per file and way in which its prevalence falls short of use. See docs/healthy-years.md, "Which
      tables get healthy years".
    config: *warnings
