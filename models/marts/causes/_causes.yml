# Columns that several marts share are described in columns.md.
anchors:
  - &table_id {name: table_id, data_type: varchar, description: "{{ doc('table_id') }}"}
  - &year {name: year, data_type: integer, description: "{{ doc('year') }}"}
  - &period {name: period, data_type: varchar, description: "{{ doc('period') }}"}
  - &area_code {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
  - &area_name {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
  - &area_type {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
  - &sex {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
  - &population_group
    {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
  - &table_type {name: table_type, data_type: varchar, description: "{{ doc('table_type') }}"}
  - &is_preferred {name: is_preferred, data_type: boolean, description: "{{ doc('is_preferred') }}"}
  - &is_provisional
    {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
  - &is_synthetic {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
  - &from_table_id
    {name: from_table_id, data_type: varchar, description: "{{ doc('from_table_id') }}"}
  - &to_table_id {name: to_table_id, data_type: varchar, description: "{{ doc('to_table_id') }}"}
  - &comparison {name: comparison, data_type: varchar, description: "{{ doc('comparison') }}"}
  - &from_year {name: from_year, data_type: integer, description: "{{ doc('from_year') }}"}
  - &from_period {name: from_period, data_type: varchar, description: "{{ doc('from_period') }}"}
  - &from_area_code
    {name: from_area_code, data_type: varchar, description: "{{ doc('from_area_code') }}"}
  - &from_sex {name: from_sex, data_type: varchar, description: "{{ doc('from_sex') }}"}
  - &from_population_group
    {name: from_population_group, data_type: varchar, description: "{{ doc('from_population_group') }}"}
  - &age {name: age, data_type: integer, description: "{{ doc('age') }}"}
  - &age_width {name: age_width, data_type: integer, description: "{{ doc('age_width') }}"}
  - &is_comparable
    {name: is_comparable, data_type: boolean, description: "{{ doc('is_comparable') }}"}
  - &cause_list {name: cause_list, data_type: varchar, description: "{{ doc('cause_list') }}"}
  - &cause {name: cause, data_type: varchar, description: "{{ doc('cause') }}"}
  - &is_residual {name: is_residual, data_type: boolean, description: "{{ doc('is_residual') }}"}
  - &contribution {name: contribution, data_type: double, description: "{{ doc('contribution') }}"}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}

models:
  - name: decomposition_by_cause
    description: >-
      One row per pair, list of causes, age group and cause with deaths in either table. Within one
      list, a pair's rows add up to its difference in life expectancy at birth.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, cause_list, age, cause]
          finite: [contribution]
          sums:
            causes_sum_to_their_ages:
              by: [from_table_id, to_table_id, cause_list]
              of: [contribution]
              equal: >-
                select from_table_id, to_table_id, cause_list, contribution from int_arriaga_by_age
                inner join (select distinct from_table_id, to_table_id, cause_list from decomposition_by_cause)
                using (from_table_id, to_table_id)
          may_be_empty: true
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic,
      *from_year, *from_period, *from_area_code, *from_sex, *from_population_group, *is_comparable,
      *cause_list, *age, *age_width, *cause, *is_residual, *contribution,
      *caution,
    ]

  - name: leading_contributions
    description: >-
      One row per pair, list of causes, direction and cause: the five leading causes on each side,
      and one row for the rest.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, cause_list, direction, cause]
          finite: [contribution, percent]
          between: {percent: [0, 100], rank: [1, 5]}
          may_be_empty: true
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic,
      *from_year, *from_period, *from_area_code, *from_sex, *from_population_group, *is_comparable,
      *cause_list,
      {name: direction, data_type: varchar,
       description: "`negative` for causes that lowered life expectancy, else `positive`."},
      *cause,
      {name: is_residual, data_type: boolean,
       description: "The row is `All other causes`: those past the fifth, and the residual if it is
         on this side."},
      *contribution,
      {name: percent, data_type: double,
       description: "Percentage of all contributions in this direction."},
      {name: rank, data_type: integer, description: "1 to 5 by size; null for the rest."},
      *caution,
    ]

  - name: cause_deleted_life_expectancy
    description: One row per complete, corrected or abridged table, list of causes and cause with deaths.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, cause_list, cause]
          between: {years_gained: [0, null]}
          may_be_empty: true
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *cause_list, *cause,
      {name: ex, data_type: double, description: "Life expectancy at birth."},
      {name: ex_without_cause, data_type: double,
       description: "The same, with the deaths from this cause removed and other causes
         unchanged."},
      {name: years_gained, data_type: double,
       description: "ex_without_cause minus ex. Null if no other cause kills in the open age
         group."},
      *caution,
    ]

  - name: cause_shares
    description: >-
      One row per complete, corrected or abridged table, list of causes, age group and cause with deaths, and
      one for the residual of each age group.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, cause_list, age, cause]
          between: {share: [0, 1]}
          holds:
            only_masked_shares_are_missing: is_masked = (share is null)
          sums:
            shown_shares_pass_unchanged:
              by: [table_id, cause_list]
              of: [share]
              equal: >-
                select table_id, cause_list, share from int_cause_shares
                semi join (from cause_shares where not is_masked) using (table_id, cause_list, age, cause)
          may_be_empty: true
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *cause_list, *age, *age_width,
      *cause, *is_residual,
      {name: share, data_type: double,
       description: "The cause's share of all deaths in the age group; null if masked."},
      {name: is_masked, data_type: boolean,
       description: "The count is small, or is hidden so that a small one cannot be had by
         subtraction."},
      {name: least_share, data_type: double,
       description: "Where counts are protected, the least share that is shown: a cause with no row may have up to
         that, in the residual. Null elsewhere."},
    ]
