models:
  - name: int_month_warnings
    description: >-
      One row per warning about months that are left out or give no result.
      See docs/recent-months.md, "Months that are left out".
    config:
      meta:
        expectations:
          keys: [kind, message]
          not_null: [message]
          not_empty_if: select 1 from int_usable_months where skip_code is not null
