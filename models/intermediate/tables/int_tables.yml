models:
  - name: int_tables
    description: >
      One row per planned table, built or not, with the columns of its plan and its series.
    columns:
      - name: reason
        description: Why the table was skipped or withheld; null if it is built.
      - name: is_preferred
        description: True for one built table per area, year, sex and population group.
    data_tests:
      - expectations:
          name: expect_int_tables
          arguments:
            layer: tables
            keys: [table_id]
            not_null: [is_built, is_preferred]
            in_set:
              table_type: [complete, abridged, smoothed]
            holds:
              one_built_table_is_preferred: >
                not is_built or count(*) filter (where is_preferred) over (
                partition by area_key, year, sex, population_group) = 1
            row_count: "select count(*) from {{ ref('int_table_plan') }}"

  - name: int_cautions
    description: One row per built table and reason why its figures need care.

  - name: int_deaths_without_tables
    description: One row per period and kind of area with deaths that reach no table or no county.
