models:
  - name: int_low_counts
    description: >-
      One row per table and age that rests on fewer deaths than min_count. See docs/disclosure.md, "Standard".
    data_tests:
      - expectations:
          name: expect_int_low_counts
          arguments:
            layer: tables
            keys: [table_id, age]
            may_be_empty: true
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

  - name: int_registered_deaths
    description: >-
      One row per series, age group and cause, with its deaths before any factor. Empty unless disclosure is
      strict. See docs/disclosure.md, "Strict".
    data_tests:
      - expectations:
          name: expect_int_registered_deaths
          arguments:
            layer: tables
            keys: [measure, series_id, cause_list, cause, age]
            may_be_empty: true
            sums:
              deaths_in_equal_deaths_out:
                by: [series_id, age]
                of: [deaths]
                where: measure = 'deaths' and cause is null
                equal: >-
                  select series_id, age, value from int_counts, raw.settings where measure = 'deaths' and
                  disclosure = 'strict'

  - name: int_revealed_counts
    description: >-
      One row per count that a reader could work back from a table or list of causes that has no small one.
      See docs/disclosure.md, "Strict".
    data_tests:
      - expectations:
          name: expect_int_revealed_counts
          arguments:
            layer: tables
            keys: [item_id, measure, cause, age]
            may_be_empty: true
            sums:
              a_table_reveals_all_its_deaths:
                by: [series_id]
                of: [deaths]
                where: item_id = series_id and measure = 'deaths'
                equal: >-
                  select series_id, deaths from int_series semi join int_revealed_counts using (series_id)

  - name: int_cause_pieces
    description: >-
      One row per cause and piece of it that the lists cut out, and one per piece for all causes. See
      docs/disclosure.md, "Remainders".
    data_tests:
      - expectations:
          name: expect_int_cause_pieces
          arguments:
            layer: tables
            keys: [cause_list, cause, cause_piece]
            not_null: [cause_piece]

  - name: int_area_parts
    description: >-
      One row per area and area that it holds directly. Empty unless disclosure is strict. See
      docs/disclosure.md, "Remainders".
    data_tests:
      - expectations:
          name: expect_int_area_parts
          arguments:
            layer: tables
            keys: [whole_key, part_key, kind]
            not_null: [whole_key, part_key]
            may_be_empty: true

  - name: int_area_pieces
    description: One row per area that might be shown and piece of it. See docs/disclosure.md, "Remainders".
    data_tests:
      - expectations:
          name: expect_int_area_pieces
          arguments:
            layer: tables
            keys: [area_key, area_piece]
            not_null: [area_piece]
            may_be_empty: true

  - name: int_empty_remainders
    description: >-
      One row per series, age group and cause whose sexes, groups or smaller areas leave no deaths over. See
      docs/disclosure.md, "Remainders".
    data_tests:
      - expectations:
          name: expect_int_empty_remainders
          arguments:
            layer: tables
            keys: [dimension, measure, series_id, cause_list, cause, age, age_end]
            may_be_empty: true

  - name: int_count_pieces
    description: >-
      One row per count that might be revealed and piece of it. See docs/disclosure.md, "Remainders".
    data_tests:
      - expectations:
          name: expect_int_count_pieces
          arguments:
            layer: tables
            keys: [count_id, piece_id]
            not_null: [deaths, piece_id]
            may_be_empty: true

  - name: int_safe_items
    description: >-
      One row per series, graduated table or list of causes that can be shown beside all the others. See
      docs/disclosure.md, "Remainders".
    data_tests:
      - expectations:
          name: expect_int_safe_items
          arguments:
            layer: tables
            keys: [item_id]
            may_be_empty: true
            holds:
              what_it_needs_is_safe_too: >-
                item_id not in (select item_id from int_revealed_counts where needs not in (select item_id
                from int_safe_items))

  - name: int_disclosure_gate
    description: >-
      One row per built table, with what may be shown of it. Every figure of every mart passes this gate. See
      docs/disclosure.md, "The gate".
    data_tests:
      - expectations:
          name: expect_int_disclosure_gate
          arguments:
            layer: tables
            keys: [table_id]
            not_null: [is_restricted, withheld_cause_lists]
            row_count: select count(*) from int_built_tables
            holds:
              strict_restricts_every_low_count: >-
                is_restricted or table_id not in (select table_id from int_low_counts, raw.settings where
                disclosure = 'strict')
              the_table_is_of_its_series: starts_with(table_id, series_id)

  - name: int_count_items
    description: >-
      One row per count behind a rate or ranking that a table reveals, or that has no small count beside it.
      Empty unless disclosure is strict. See docs/disclosure.md, "Rates and leading causes".
    data_tests:
      - expectations:
          name: expect_int_count_items
          arguments:
            layer: tables
            keys: [series_id, cause_list, cause, age_band]
            may_be_empty: true
            holds:
              what_it_needs_is_an_item: needs is null or needs in (select item_id from int_count_items)

  - name: int_safe_counts
    description: >-
      One row per count behind a rate or ranking that the gate lets pass beside the tables. Empty unless
      disclosure is strict. See docs/disclosure.md, "Rates and leading causes".
    data_tests:
      - expectations:
          name: expect_int_safe_counts
          arguments:
            layer: tables
            keys: [count_id]
            may_be_empty: true
