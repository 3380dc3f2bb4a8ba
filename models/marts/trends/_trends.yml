models:
  - name: trends
    description: >-
      One row per area, sex, group, period and age (0 and 65). It follows the preferred figure. Each
      length of period is a trend of its own, so filter on period_years. A missing period has no row.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code, sex, population_group, period_years, age, year]
          finite: [ex, ex_lower, ex_upper]
          holds:
            what_is_not_comparable_is_named: is_comparable is not false or break_reason is not null
          row_count: select count(*) from life_expectancy where is_preferred
    columns: [
      {name: table_id, data_type: varchar, description: "{{ doc('table_id') }}"},
      {name: year, data_type: integer, description: "{{ doc('year') }}"},
      {name: period, data_type: varchar, description: "{{ doc('period') }}"},
      {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"},
      {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"},
      {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"},
      {name: sex, data_type: varchar, description: "{{ doc('sex') }}"},
      {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"},
      {name: table_type, data_type: varchar, description: "{{ doc('table_type') }}"},
      {name: is_preferred, data_type: boolean, description: "{{ doc('is_preferred') }}"},
      {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"},
      {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"},
      {name: period_years, data_type: integer,
       description: "Years in the period: 1, or more when pooled. Each length is a trend of its own."},
      {name: age, data_type: integer, description: "{{ doc('age') }}"},
      {name: ex, data_type: double, description: "{{ doc('ex') }}"},
      {name: se_ex, data_type: double, description: "{{ doc('se_ex') }}"},
      {name: ex_lower, data_type: double,
       description: "Lower end of the 95% interval."},
      {name: ex_upper, data_type: double,
       description: "Upper end of that interval."},
      {name: expected_error, data_type: double,
       description: "{{ doc('expected_error') }}"},
      {name: break_reason, data_type: varchar,
       description: "Null, or why this row cannot be compared with the one before."},
      {name: is_comparable, data_type: boolean,
       description: "False if the break could explain the change since the row before, by the rules of
         life_expectancy_changes. Null on the first row."},
      {name: years_missing_before, data_type: integer,
       description: "Years between the row before and this one that the trend has no figure for."},
      {name: segment, data_type: integer,
       description: "Starts at 1, and rises at each break or missing year. Draw one line for each."},
      {name: age_groups, data_type: varchar,
       description: "The age groups behind ex; null for a table of single ages."},
      {name: is_regrouped, data_type: boolean,
       description: "Always false: ex is that of life_expectancy."},
      {name: caution, data_type: varchar, description: "{{ doc('caution') }}"},
    ]
