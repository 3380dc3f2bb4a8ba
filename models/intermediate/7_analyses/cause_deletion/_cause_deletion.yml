models:
  - name: int_years_gained
    description: >-
      One row per table, list of causes and cause: the life expectancy that would be gained without it. See
      docs/decomposition.md, "Method".
    config:
      meta:
        expectations:
          keys: [table_id, cause_list, cause]
          between:
            years_gained: [0, null]
          may_be_empty: true
