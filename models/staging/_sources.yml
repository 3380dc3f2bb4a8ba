anchors:
  - &file_id {name: file_id, description: "The file in `files` that the row came from."}
  - &line {name: line, description: "Its line in that file."}
  - &measure {name: measure, description: "What is counted, such as `deaths`, `population` or `linked_births`."}
  - &year_from {name: year_from, description: "The first year of the period."}
  - &year_to {name: year_to, description: "The last year of the period."}
  - &area_key
    {name: area_key, description: "A FIPS code (`00` for the nation), or `custom:` and the user's name for the area."}
  - &sex {name: sex, description: "`male`, `female` or `total`."}
  - &population_group
    {name: population_group, description: "A group by Hispanic origin and race, one of the user's own, or `all`."}
  - &race_basis {name: race_basis, description: "`single` or `bridged`; null if the file does not say."}
  - &age {name: age, description: "The first age of the interval; -1 if it holds deaths of unstated age."}
  - &age_end {name: age_end, description: "The age at which the next interval starts; 200 ends an open group."}
  - &vintage {name: vintage, description: "The Census vintage of a population; null if the file does not say."}
  - &universe {name: universe, description: "`resident`, `civilian`, `intercensal`, `seer` or `survey`."}
  - &is_provisional {name: is_provisional, description: "The count is not yet final."}
  - &is_partial {name: is_partial, description: "The count covers only part of its period."}
  - &data_as_of {name: data_as_of, description: "The date of a provisional count."}
  - &status {name: status, description: "`exact`, `hidden`, `absent` or `not_applicable`."}
  - &value {name: value, description: "The count; null unless it is exact."}
  - &lower {name: lower, description: "The least that the count can be."}
  - &upper {name: upper, description: "The most that the count can be."}
  - &cell_key {name: cell_key, description: "From death records, a number that is the same for the same deaths."}
  - &counts [
    *file_id, *line, *measure, *year_from, *year_to, *area_key, *sex, *population_group, *race_basis, *age,
    *age_end, *vintage, *universe, *is_provisional, *is_partial, *data_as_of, *status, *value, *lower, *upper,
  ]

sources:
  - name: raw
    description: What the readers took from the input folder, written afresh at the start of each build.
    tables:
      - name: deaths
        description: Deaths from all causes, from CDC WONDER exports, plain files and death records.
        columns: [
          *file_id, *line, *measure, *year_from, *year_to, *area_key, *sex, *population_group, *race_basis,
          *age, *age_end, *vintage, *universe, *is_provisional, *is_partial, *data_as_of, *status, *value,
          *lower, *upper, *cell_key,
          {name: is_of_months, description: "The count is a sum of months, or the total of an export by month."},
        ]

      - name: cause_deaths
        description: Deaths by cause. The causes of one cause list are exclusive.
        columns: [
          *file_id, *line, *measure, *year_from, *year_to, *area_key, *sex, *population_group, *race_basis,
          *age, *age_end, *vintage, *universe, *is_provisional, *is_partial, *data_as_of, *status, *value,
          *lower, *upper, *cell_key,
          {name: cause_list, description: "The list that the cause is in."},
          {name: cause, description: "The cause's name."},
        ]

      - name: monthly_deaths
        description: >-
          Deaths in one calendar month. Every file's rows are kept, also where files overlap.
        columns: [
          *file_id, *line, *measure, *year_from, *year_to, *area_key, *sex, *population_group, *race_basis,
          *age, *age_end, *vintage, *universe, *is_provisional, *is_partial, *status, *value, *lower, *upper,
          {name: data_as_of, description: "The date of the data, for final months too if their file states one."},
          {name: month, description: "The month of death, 1-12."},
          {name: cause_list, description: "The list that the cause is in; null for all causes."},
          {name: cause, description: "The cause's name; null for all causes."},
        ]

      - name: population
        description: Mid-year population, with its Census vintage and universe.
        columns: *counts

      - name: births
        description: Births, separation factors, and births and infant deaths from the linked file.
        columns: *counts

      - name: medicare
        description: Medicare deaths and enrolment by single age.
        columns: *counts

      - name: official_tables
        description: Life tables that NCHS published, used as references and for validation.
        columns: [
          *file_id, *line, *area_key, *sex, *population_group, *age,
          {name: year, description: "The table's year."},
          {name: qx, description: "The probability of dying within the year of age."},
          {name: ex, description: "Life expectancy; null if the file has none."},
          {name: se_qx, description: "The standard error of qx, if given."},
          {name: se_ex, description: "The standard error of ex, if given."},
        ]

      - name: prevalence
        description: Ill health by age, as a share with its sample or as the estimates of ACS table B18101.
        columns: [
          *file_id, *line, *year_from, *year_to, *area_key, *sex, *population_group, *age, *age_end,
          {name: prevalence, description: "The unhealthy share; null for the ACS."},
          {name: sample_size, description: "The number of people surveyed for that share, if given."},
          {name: people, description: "The ACS's estimate of all people."},
          {name: people_margin, description: "Its 90% margin of error."},
          {name: unhealthy, description: "The ACS's estimate of people with a disability."},
          {name: unhealthy_margin, description: "Its 90% margin of error."},
        ]

      - name: classification_ratios
        description: The user's replacement for the shipped classification ratios, if any.
        columns: [
          *file_id, *line, *population_group, *sex, *age, *age_end,
          {name: ratio, description: "True deaths over registered deaths."},
        ]

      - name: areas
        description: The nation, the states, and every other area that the input names.
        columns: [
          *area_key,
          {name: area_code, description: "The FIPS code, or the user's name for the area."},
          {name: area_name, description: "The name to show."},
          {name: area_type, description: "`nation`, `state`, `county` or `custom`."},
          {name: parent_area_key, description: "The area that holds this one, if any."},
        ]

      - name: regions
        description: The areas that make up each of the user's regions.
        columns: [
          *area_key,
          {name: region_key, description: "The area key of the region."},
          {name: grouping, description: "The set of regions, none of which overlap, that it is ranked in."},
          {name: grouping_order, description: "Its place in an ordered grouping; null in any other."},
        ]

      - name: attributes
        description: The numbers that describe areas.
        columns: [
          *file_id, *line, *area_key,
          {name: attribute, description: "The name of the column that it came from."},
          {name: value, description: "The area's value."},
        ]

      - name: scenarios
        description: The scenarios of lifetab.yml, as written.
        columns: [
          *file_id,
          {name: place, description: "Where it stands, for messages."},
          {name: scenario, description: "Its name."},
          {name: cause, description: "The cause that is cut, or `all`."},
          {name: reduction, description: "The share by which its rate is cut."},
          {name: age, description: "The first age at which it is."},
          {name: age_end, description: "The first at which it no longer is."},
        ]

      - name: files
        description: The input files, their hashes, and what each was taken for.
        columns: [
          *file_id,
          {name: path, description: "Where the file lies in the input folder."},
          {name: sha256, description: "The hash of its content."},
          {name: format, description: "The format that it was recognised as."},
          {name: row_count, description: "The number of its rows."},
          {name: description, description: "What it was taken for."},
          {name: is_synthetic, description: "It holds made-up counts."},
          {name: is_public, description: "Anyone may have its counts of deaths."},
          {name: exported_on, description: "The query date of a WONDER export."},
        ]

      - name: record_accounts
        description: What became of the death records of each file.
        columns:
          - *file_id
          - {name: outcome, description: "`used`, or the reason for leaving records out."}
          - {name: records, description: "How many had it. The rows of one file and outcome add up."}

      - name: notices
        description: Warnings raised while the files were read.
        columns: [
          *file_id,
          {name: kind, description: "A code for the kind of warning."},
          {name: message, description: "The warning in words."},
        ]

      - name: secret
        description: The secret that the noise of protected counts is drawn with, if the build may need it.
        columns:
          - {name: secret, description: "A long random text."}

      - name: settings
        description: One row with the build's validated settings. Each is a column, which docs/settings.md describes.

  - name: build
    description: What lifetab records about a build while it runs.
    tables:
      - name: run
        description: One row about the build.
        columns:
          - {name: lifetab_version, description: "The version of lifetab."}
          - {name: format_version, description: "The version of the marts' layout."}
          - {name: settings, description: "Every setting, as JSON."}
          - {name: built_at, description: "When the build started, in UTC."}

      - name: expectation_results
        description: One row per expectation, added as each model is checked.
        columns:
          - {name: layer, description: "The layer of the model."}
          - {name: model, description: "The model that was checked."}
          - {name: expectation, description: "What was expected, in words."}
          - {name: expectation_type, description: "The Great Expectations check that tested it."}
          - {name: column_name, description: "The column that was checked, if it was one."}
          - {name: row_count, description: "The number of its rows."}
          - {name: failure_count, description: "Rows or keys that failed."}
