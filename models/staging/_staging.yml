models:
  - name: stg_deaths
    description: One row per count of deaths from all causes, with its file and line.
    config:
      meta:
        expectations: &observations
          keys: [series_id, age, file_id, line]
          unique: false
          row_count: select count(*) from raw.deaths
          sums:
            counts_in_equal_counts_out:
              by: [file_id, sex, age]
              of: [lower]
              equal: select file_id, sex, age, lower from raw.deaths
          in_set:
            sex: [male, female, total]
          between:
            lower: [0, null]
            upper: [0, null]
          holds:
            ages_are_an_interval: "age >= -1 and age < age_end and age_end <= 200"
            bounds_match_status: >-
              case status when 'exact' then value = lower and value = upper
              when 'hidden' then value is null and lower < upper
              else status in ('absent', 'not_applicable') and value is null end

  - name: stg_monthly_deaths
    description: One row per count of deaths from all causes in one calendar month, with its file and line.
    config:
      meta:
        expectations:
          <<: *observations
          keys: [year, month, area_key, sex, population_group, age, file_id, line]
          row_count: select count(*) from raw.monthly_deaths
          sums:
            counts_in_equal_counts_out:
              by: [file_id, sex, age]
              of: [lower]
              equal: select file_id, sex, age, lower from raw.monthly_deaths
          between:
            month: [1, 12]
            lower: [0, null]
            upper: [0, null]

  - name: stg_population
    description: One row per population count, with its file, line, Census vintage and universe.
    config:
      meta:
        expectations:
          <<: *observations
          row_count: select count(*) from raw.population
          sums:
            counts_in_equal_counts_out:
              by: [file_id, sex, age]
              of: [lower]
              equal: select file_id, sex, age, lower from raw.population

  - name: stg_births
    description: One row per count of births or linked infant deaths, or separation factor.
    config:
      meta:
        expectations:
          <<: *observations
          row_count: select count(*) from raw.births
          sums:
            counts_in_equal_counts_out:
              by: [file_id, sex]
              of: [lower]
              equal: select file_id, sex, lower from raw.births

  - name: stg_medicare
    description: One row per count of Medicare deaths or enrolment.
    config:
      meta:
        expectations:
          <<: *observations
          row_count: select count(*) from raw.medicare
          sums:
            counts_in_equal_counts_out:
              by: [file_id, sex, age]
              of: [lower]
              equal: select file_id, sex, age, lower from raw.medicare

  - name: stg_cause_deaths
    description: One row per count of deaths from one cause, with its file and line.
    config:
      meta:
        expectations:
          <<: *observations
          row_count: select count(*) from raw.cause_deaths
          sums:
            counts_in_equal_counts_out:
              by: [file_id, sex, age]
              of: [lower]
              equal: select file_id, sex, age, lower from raw.cause_deaths

  - name: stg_official_tables
    description: One row per official life table and age.
    config:
      meta:
        expectations:
          keys: [series_id, age]
          row_count: select count(*) from raw.official_tables
          finite: [qx]
          between:
            qx: [0, 1]

  - name: stg_areas
    description: One row per area, with its parent.
    config:
      meta:
        expectations:
          keys: [area_key]
          not_null: [area_name]
          in_set:
            area_type: [nation, state, county, custom]

  - name: stg_files
    description: One row per input file.

  - name: stg_notices
    description: One row per warning from the readers.

  - name: stg_secret
    description: One row with the secret that noise is drawn with, if the build may need it.

  - name: stg_record_accounts
    description: One row per file of death records and outcome, with its number of records.

  - name: stg_regions
    description: One row per region and area in it.

  - name: stg_attributes
    description: One row per attribute of an area that a file gives.

  - name: stg_prevalence
    description: One row per line of a file and age group with a prevalence of ill health.

  - name: stg_classification_ratios
    description: One row per classification ratio that the user supplies.

  - name: stg_run
    description: One row, with the version, settings and time of the build.

  - name: stg_expectation_results
    description: One row per expectation that has been checked.
