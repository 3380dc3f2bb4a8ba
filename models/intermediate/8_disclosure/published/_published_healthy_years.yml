models:
  - name: int_published_healthy_years
    description: >-
      One row per table that is shown and age with healthy years. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          may_be_empty: true
          holds:
            no_table_is_restricted: table_id in (select table_id from int_disclosure_gate where not is_restricted)
