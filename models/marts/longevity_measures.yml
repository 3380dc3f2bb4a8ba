models:
  - name: longevity_measures
    description: >
      One row per built table: summaries of the ages at which its cohort dies. Under strict
      disclosure, restricted tables have no row.
    config:
      contract: {enforced: true}
    data_tests:
      - expectations:
          name: expect_longevity_measures
          arguments:
            layer: marts
            keys: [table_id]
            finite: [median_age_at_death, lifespan_disparity]
            positive: [median_age_at_death, lifespan_disparity]
            between:
              probability_of_dying_25_65: [0, 1]
            row_count: "select count(*) from {{ ref('int_published_tables') }} where not is_restricted"
    columns:
      - {name: table_id, data_type: varchar, description: "{{ doc('table_id') }}"}
      - {name: year, data_type: integer, description: "{{ doc('year') }}"}
      - {name: period, data_type: varchar, description: "{{ doc('period') }}"}
      - {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
      - {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
      - {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
      - {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
      - {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
      - {name: table_type, data_type: varchar, description: "{{ doc('table_type') }}"}
      - {name: is_preferred, data_type: boolean, description: "{{ doc('is_preferred') }}"}
      - {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
      - {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
      - name: median_age_at_death
        data_type: double
        description: The age by which half of the table's cohort has died.
      - name: is_median_extrapolated
        data_type: boolean
        description: >
          True where over half of the cohort reaches the open age group, so that the median rests
          on an assumed shape of survival within it.
      - name: lifespan_disparity
        data_type: double
        description: >
          The mean life expectancy left at the age of death, in years (e-dagger). It is higher
          where ages at death are more unequal.
      - name: probability_of_dying_25_65
        data_type: double
        description: >
          The chance that someone aged 25 dies before 65. Null if no age group starts at one of
          those ages.
      - {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}
