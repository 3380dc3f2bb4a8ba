models:
  - name: healthy_life_expectancy
    description: >-
      One row per table that is shown and age (0 and 65) from which a prevalence of ill health is given at
      every age: the years left in good health, by Sullivan's method.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, age]
          finite: [healthy_years]
          finite_or_null: [se_healthy_years]
          holds:
            a_missing_interval_is_explained: se_healthy_years is not null or caution is not null
            no_table_is_restricted: table_id in (select table_id from int_disclosure_gate where is_shown)
          may_be_empty: true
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
      {name: age, data_type: integer, description: "{{ doc('age') }}"},
      {name: healthy_years, data_type: double,
       description: "The mean years of life left in good health at this age."},
      {name: se_healthy_years, data_type: double,
       description: "Its standard error, from prevalence and mortality together. Null if that of a prevalence
         is not known."},
      {name: healthy_years_lower, data_type: double,
       description: "Lower end of the 95% interval."},
      {name: healthy_years_upper, data_type: double,
       description: "Upper end of that interval."},
      {name: se_from_prevalence, data_type: double,
       description: "The standard error from the survey alone."},
      {name: se_from_mortality, data_type: double,
       description: "The standard error from the randomness of deaths alone."},
      {name: ex, data_type: double, description: "{{ doc('ex') }}"},
      {name: percent_healthy, data_type: double,
       description: "healthy_years as a percentage of ex."},
      {name: prevalence_source, data_type: varchar,
       description: "`acs_disability` for ACS table B18101; `supplied` for the plain layout."},
      {name: caution, data_type: varchar, description: "{{ doc('caution') }}"},
    ]
