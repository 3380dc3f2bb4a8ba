models:
  - name: int_published_tables
    description: One row per planned table, with what may be said of it. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [table_id]
          row_count: select count(*) from int_tables

  - name: int_published_rows
    description: >-
      One row per table that is shown and age, without the errors that would give a low count back. See
      docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          may_be_empty: true
          sums:
            shown_tables_pass_unchanged:
              copied: true
              by: [table_id]
              of: [age, qx, ex]
              equal: >-
                select table_id, age, qx, ex from int_table_rows semi join (from int_disclosure_gate where
                not is_restricted) using (table_id)
            errors_pass_unchanged_but_for_low_counts:
              copied: true
              by: [table_id]
              of: [se_qx, se_ex]
              where: not is_low_count
              equal: >-
                select table_id, se_qx, se_ex from int_table_rows semi join (from int_disclosure_gate where
                not is_restricted) using (table_id) anti join int_low_counts using (table_id, age)

  - name: int_published_expectancies
    description: >-
      One row per built table at birth, and one at 65 where it may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          may_be_empty: true
          sums:
            shown_tables_pass_unchanged:
              by: [table_id, age]
              of: [ex, se_ex]
              where: table_id in (select table_id from int_disclosure_gate where not is_restricted)
              equal: >-
                select table_id, age, ex, se_ex from int_table_rows semi join (from int_disclosure_gate
                where not is_restricted) using (table_id) semi join int_published_expectancies using
                (table_id, age)
            every_table_has_its_value_at_birth:
              by: [table_id]
              of: ["1"]
              where: age = 0
              equal: select table_id, 1 from int_disclosure_gate

  - name: int_published_rates
    description: >-
      One row per complete table that is shown and age, without the rates of a low count. See
      docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          may_be_empty: true
          sums:
            fitted_rates_pass_unchanged:
              by: [table_id]
              of: [fitted_rate, age]
              equal: >-
                select table_id, fitted_rate, age from int_death_rates semi join (from int_disclosure_gate
                where not is_restricted) using (table_id)

  - name: int_published_official_rows
    description: >-
      One row per age of each official table whose counterpart is shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          finite: [qx]
          may_be_empty: true

  - name: int_published_cause_shares
    description: >-
      One row per share of a cause that may be shown, with those of small counts masked. See
      docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          may_be_empty: true
          sums:
            shown_shares_pass_unchanged:
              by: [table_id, cause_list]
              of: [share]
              equal: >-
                select table_id, cause_list, share from int_cause_shares semi join (from
                int_published_cause_shares where not is_masked) using (table_id, cause_list, age, cause)

  - name: int_published_years_gained
    description: >-
      One row per table, list and cause whose years gained may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          may_be_empty: true
          sums:
            years_pass_unchanged:
              by: [table_id, cause_list]
              of: [years_gained]
              equal: >-
                select table_id, cause_list, years_gained from int_years_gained semi join
                int_published_years_gained using (table_id, cause_list)

  - name: int_published_pairs
    description: >-
      One row per pair of tables, with whether it may be decomposed. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [from_table_id, to_table_id]
          row_count: select count(*) from int_table_pairs

  - name: int_published_age_contributions
    description: One row per pair and age group whose years may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          may_be_empty: true
          sums:
            years_pass_unchanged:
              copied: true
              by: [to_table_id]
              of: [contribution, age * contribution]
              equal: >-
                select to_table_id, contribution, age * contribution from int_arriaga_by_age semi join (from
                int_published_pairs where is_decomposed) using (from_table_id, to_table_id)

  - name: int_published_cause_contributions
    description: >-
      One row per pair, list, age group and cause whose years may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          row_count: >-
            select count(*) from int_cause_contributions inner join int_published_pairs using
            (from_table_id, to_table_id) where is_decomposed

  - name: int_published_adjustments
    description: >-
      One row per table, kind of adjustment and age that may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          may_be_empty: true
          holds:
            a_restricted_table_names_no_age: >-
              age is null or table_id not in (select table_id from int_disclosure_gate where is_restricted)

  - name: int_published_warnings
    description: One row per warning, from every step. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [kind, message]
          may_be_empty: true

  - name: int_published_areas
    description: One row per area. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [area_type, area_code]
          not_null: [area_code, area_level]

  - name: int_published_files
    description: >-
      One row per input file, without a number of rows that would count deaths. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          row_count: select count(*) from stg_files

  - name: int_published_checks
    description: >-
      One row per expectation that has been checked, without a number of rows that could count deaths. See
      docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          in_set:
            result: [passed, failed]
          may_be_empty: true

  - name: int_published_accounts
    description: >-
      One row per file of death records and outcome, protected if its file is. See docs/disclosure.md,
      "In the warehouse".
    config:
      meta:
        expectations:
          keys: [file, outcome]
          not_empty_if: from stg_files where is_records
          between: {records: [0, null]}

  - name: int_published_inequality
    description: >-
      One row per ordered grouping, period, sex and group whose regions all have an abridged table. See
      docs/comparing-areas.md, "Inequality".
    config:
      meta:
        expectations:
          keys: [grouping, period, sex, population_group]
          finite: [slope_index, se_slope_index]
          may_be_empty: true
          holds:
            two_regions_give_twice_their_gap: region_count > 2 or abs(slope_index - 2 * (last_ex - first_ex)) < 1e-6
