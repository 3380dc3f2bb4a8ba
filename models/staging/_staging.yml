models:
  - name: stg_counts
    description: >-
      One row per count that a file gives, with its bounds, file and line: of deaths in a period or a month, from
      all causes or one, and of people, births and Medicare's members.
    config:
      meta:
        expectations:
          keys: [series_id, measure, month, age, file_id, line]
          unique: false
          not_empty_if: from raw.deaths
          sums:
            counts_in_equal_counts_out:
              by: [file_id, measure, sex]
              of: ["1", lower]
              equal: >-
                select file_id, measure, sex, 1, lower from (from raw.deaths union all by name from raw.cause_deaths
                union all by name from raw.monthly_deaths union all by name from raw.population union all by name
                from raw.births union all by name from raw.medicare)
          in_set:
            sex: [male, female, total]
          between:
            month: [0, 12]
            lower: [0, null]
            upper: [0, null]
          holds:
            ages_are_an_interval: "age >= -1 and age < age_end and age_end <= 200"
            bounds_match_status: >-
              case status when 'exact' then value = lower and value = upper
              when 'hidden' then value is null and lower < upper
              else status in ('absent', 'not_applicable') and value is null end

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
          may_be_empty: false
          not_null: [area_name]
          in_set:
            area_type: [nation, state, county, custom]

  - name: stg_files
    description: One row per input file.
    config:
      meta:
        expectations:
          keys: [file_id]
          not_null: [path, sha256, format, is_synthetic, is_public]
          row_count: select count(*) from raw.files

  - name: stg_notices
    description: One row per warning from the readers.
    config:
      meta:
        expectations:
          not_null: [kind, message]
          row_count: select count(*) from raw.notices

  - name: stg_secret
    description: One row with the secret that noise is drawn with, if the build may need it.
    config:
      meta:
        expectations:
          holds: {there_is_only_one: count(*) over () = 1}
          row_count: select count(*) from raw.secret

  - name: stg_record_accounts
    description: One row per file of death records and outcome, with its number of records.
    config:
      meta:
        expectations:
          keys: [file_id, outcome]
          not_null: [outcome]
          not_empty_if: from raw.record_accounts
          sums:
            every_record_is_accounted_for:
              {by: [file_id], of: [records], equal: "select file_id, records from raw.record_accounts"}

  - name: stg_regions
    description: One row per region and area in it.
    config:
      meta:
        expectations:
          keys: [region_key, area_key]
          unique: false
          not_empty_if: from raw.regions
          not_null: [region_key, area_key]

  - name: stg_attributes
    description: One row per attribute of an area that a file gives.
    config:
      meta:
        expectations:
          keys: [file_id, line, attribute]
          unique: false
          not_null: [area_key, attribute]
          finite_or_null: [value]
          row_count: select count(*) from raw.attributes

  - name: stg_scenarios
    description: One row per scenario.
    config: {meta: {expectations: {keys: [scenario], between: {reduction: [0, 1]}}}}

  - name: stg_prevalence
    description: One row per line of a file and age group with a prevalence of ill health.
    config:
      meta:
        expectations:
          keys: [series_id, age, file_id, line]
          unique: false
          between: {prevalence: [0, 1], people: [0, null], unhealthy: [0, null]}
          holds: {ages_are_an_interval: age < age_end}
          row_count: select count(*) from raw.prevalence

  - name: stg_classification_ratios
    description: One row per classification ratio that the user supplies.
    config:
      meta:
        expectations:
          keys: [file_id, line]
          unique: false
          finite: [ratio]
          positive: [ratio]
          row_count: select count(*) from raw.classification_ratios

  - name: stg_run
    description: One row, with the version, settings and time of the build.
    config:
      meta:
        expectations:
          not_null: [lifetab_version, format_version, settings, built_at]
          row_count: 1

  - name: stg_expectation_results
    description: One row per expectation that has been checked.
    config:
      meta:
        expectations:
          keys: [layer, model, expectation]
          not_null: [failure_count]
