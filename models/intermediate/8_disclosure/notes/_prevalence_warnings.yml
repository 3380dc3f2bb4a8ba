models:
  - name: int_prevalence_warnings
    description: >-
      One row per file and way in which its prevalence falls short of use. See docs/healthy-years.md, "Which
      tables get healthy years".
    config:
      meta:
        expectations:
          not_null: [kind, message]
