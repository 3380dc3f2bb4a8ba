models:
  - name: int_low_counts
    description: >-
      One row per table and age that rests on fewer deaths than min_count. See docs/disclosure.md, "Exact counts".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          sums:
            no_low_count_is_missed:
              by: [table_id, age]
              of: ["1"]
              where: >-
                (table_id, age) in (select (table_id, age) from int_table_rows where deaths < (select
                min_count from raw.settings))
              equal: >-
                select table_id, age, 1 from int_table_rows where deaths < (select min_count from
                raw.settings)

  - name: int_disclosure_gate
    description: >-
      One row per planned table, with whether it is shown in full, restricted to its life expectancy, or not built.
      Every figure of a table passes this gate. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [table_id]
          not_null: [is_shown]
          row_count: select count(*) from int_tables
          holds:
            a_table_of_true_protected_counts_is_restricted: >-
              not is_shown
              or series_id not in (select series_id from int_protected_cells except select series_id from int_protected_deaths)

  - name: int_shown_recent_expectancies
    description: >-
      One row per rolling life expectancy and nowcast that may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [kind, area_type, area_code, sex, population_group, year, month]
