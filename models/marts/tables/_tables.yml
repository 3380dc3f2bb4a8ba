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
  - &age {name: age, data_type: integer, description: "{{ doc('age') }}"}
  - &age_width {name: age_width, data_type: integer, description: "{{ doc('age_width') }}"}
  - &qx {name: qx, data_type: double, description: "{{ doc('qx') }}"}
  - &ex {name: ex, data_type: double, description: "{{ doc('ex') }}"}
  - &se_qx {name: se_qx, data_type: double, description: "{{ doc('se_qx') }}"}
  - &se_ex {name: se_ex, data_type: double, description: "{{ doc('se_ex') }}"}
  - &is_low_count {name: is_low_count, data_type: boolean, description: "{{ doc('is_low_count') }}"}
  - &old_age_method
    {name: old_age_method, data_type: varchar, description: "{{ doc('old_age_method') }}"}
  - &area_level {name: area_level, data_type: integer, description: "{{ doc('area_level') }}"}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}

models:
  - name: life_tables
    description: One row per table and age. Restricted tables have no rows.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, age]
          finite: [qx, lx, dx, person_years, person_years_above, ex]
          between:
            qx: [0, 1]
            lx: [0, 100000]
            dx: [0, 100000]
            person_years: [0, null]
            person_years_above: [0, null]
            ex: [0, null]
            se_qx: [0, null]
            se_ex: [0, null]
          holds:
            only_low_counts_lose_their_error: is_low_count = (se_qx is null)
          sums:
            figures_pass_unchanged:
              copied: true
              by: [table_id]
              of: [age, qx, ex]
              equal: >-
                select table_id, age, qx, ex from int_table_rows
                semi join (from int_disclosure_gate where is_shown) using (table_id)
            errors_pass_unchanged_but_for_low_counts:
              copied: true
              by: [table_id]
              of: [se_qx, se_ex]
              where: not is_low_count
              equal: >-
                select table_id, se_qx, se_ex from int_table_rows anti join int_low_counts using (table_id, age)
                semi join (from int_disclosure_gate where is_shown) using (table_id)
          not_empty_if: from int_disclosure_gate where is_shown
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *age, *age_width, *qx,
      {name: lx, data_type: double, description: "Survivors to this age, out of 100,000 births."},
      {name: dx, data_type: double, description: "Deaths in the age group among those 100,000."},
      {name: person_years, data_type: double,
       description: "Years that they live in the age group (Lx)."},
      {name: person_years_above, data_type: double,
       description: "Years that they live from this age on (Tx)."},
      *ex, *se_qx,
      {name: se_ex, data_type: double,
       description: "{{ doc('se_ex') }} Null in a low-count open group of an abridged table."},
      *is_low_count,
      *caution,
    ]

  - name: life_expectancy
    description: One row per table at birth, and one at 65 if an age group starts there.
    config:
      tags: [method]
      contract: {enforced: true}
      meta:
        expectations:
          not_empty_if: from int_disclosure_gate where is_built
          keys: [table_id, age]
          finite: [ex, se_ex]
          positive: [ex, se_ex]
          between: {expected_error: [0, null]}
          holds:
            the_interval_holds_the_value: ex between ex_lower and ex_upper
          sums:
            shown_tables_pass_unchanged:
              by: [table_id, age]
              of: [ex, se_ex]
              where: table_id in (select table_id from int_disclosure_gate where is_shown)
              equal: >-
                select table_id, age, ex, se_ex from int_table_rows semi join life_expectancy using (table_id, age)
                semi join (from int_disclosure_gate where is_shown) using (table_id)
            every_table_has_its_value_at_birth:
              by: [table_id]
              of: ["1"]
              where: age = 0
              equal: select table_id, 1 from int_built_tables
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *age, *ex, *se_ex,
      {name: ex_lower, data_type: double,
       description: "Lower end of the 95% interval, from se_ex."},
      {name: ex_upper, data_type: double,
       description: "Upper end of the 95% interval, from se_ex."},
      {name: expected_error, data_type: double,
       description: "{{ doc('expected_error') }}"},
      *old_age_method,
      {name: reference_year, data_type: integer,
       description: "The year that the oldest ages borrow their ratios from, if any."},
      {name: age_groups, data_type: varchar,
       description: "For a table by age groups, its widest age group and open age, as `5-year groups to 85+`."},
      {name: race_basis, data_type: varchar,
       description: "`single` or `bridged`; null if the input does not say."},
      {name: population_vintage, data_type: integer,
       description: "Census vintage of the population; null if the input does not say."},
      {name: is_vintage_corrected, data_type: boolean,
       description: "The rates at the oldest ages do not depend on the Census vintage."},
      {name: is_population_stale, data_type: boolean,
       description: "The population given repeats an earlier year's. It is projected, unless `caution` says otherwise."},
      {name: data_as_of, data_type: date,
       description: "For provisional deaths, the date of the data."},
      *caution,
      {name: is_corrected, data_type: boolean,
       description: "The oldest ages are corrected, so the figure is on the scale of the official tables."},
    ]

  - name: death_rates
    description: One row per complete table and age, 0 to 120. Rates are deaths per person-year.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, age]
          between: {vital_rate: [0, null], blended_rate: [0, null], fitted_rate: [0, null]}
          holds:
            low_counts_have_no_vital_rate: not is_low_count or vital_rate is null
          sums:
            fitted_rates_pass_unchanged:
              by: [table_id]
              of: [fitted_rate, age]
              equal: >-
                select table_id, fitted_rate, age from int_death_rates
                semi join (from int_disclosure_gate where is_shown) using (table_id)
          may_be_empty: true
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *age,
      {name: vital_rate, data_type: double,
       description: "From graduated deaths and population. Null at a low-count age and past the last
         single age of the population."},
      {name: medicare_rate, data_type: double,
       description: "From Medicare counts, or what the route estimates in their place."},
      {name: blended_rate, data_type: double,
       description: "The vital and Medicare rates blended. Null at a low-count age."},
      {name: fitted_rate, data_type: double, description: "From the model of the oldest ages."},
      *is_low_count,
    ]

  - name: validation
    description: >-
      One row per age of each complete table that has an official counterpart in the input.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, age]
          finite: [qx_difference]
          finite_or_null: [ex_difference]
          may_be_empty: true
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *old_age_method, *age, *qx,
      {name: official_qx, data_type: double, description: "The official qx."},
      {name: qx_difference, data_type: double, description: "Our qx minus the official one."},
      *ex,
      {name: official_ex, data_type: double,
       description: "The official ex, if the input gives it."},
      {name: ex_difference, data_type: double, description: "Our ex minus the official one."},
      *se_qx,
      {name: official_se_qx, data_type: double,
       description: "The official se_qx, if the input gives it."},
      {name: se_qx_difference, data_type: double, description: "Our se_qx minus the official one."},
      *se_ex,
      {name: official_se_ex, data_type: double,
       description: "The official se_ex, if the input gives it."},
      {name: se_ex_difference, data_type: double, description: "Our se_ex minus the official one."},
    ]

  - name: coverage
    description: One row per table that the input touches, built or not.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id]
          holds:
            a_missing_table_has_a_reason: is_built = (reason is null) and is_built = (reason_code is null)
          row_count: select count(*) from int_tables
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic,
      {name: is_built, data_type: boolean, description: "The table was built."},
      {name: reason, data_type: varchar,
       description: "Why the table was skipped or withheld; null if it was built."},
      {name: reason_code, data_type: varchar,
       description: "The kind of reason: `too_few` people or deaths, `missing_input`, `partial_year`,
         `other_counties` for deaths than for population, or `implausible` counts."},
      {name: is_restricted, data_type: boolean,
       description: "It rests on confidential counts that are not protected one by one, so only its
         rounded life expectancy is shown."},
    ]

  - name: adjustments
    description: >-
      One row per table, kind of adjustment and age: what was imputed, interpolated or assumed.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, kind, age]
          not_null: [kind, detail]
          holds:
            a_restricted_table_names_no_age: >-
              age is null or table_id in (select table_id from int_disclosure_gate where is_shown)
          may_be_empty: true
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic,
      {name: kind, data_type: varchar, description: "The kind of adjustment."},
      {name: age, data_type: integer,
       description: "The age that it touches; null for the whole table, and in a restricted
         table."},
      {name: detail, data_type: varchar, description: "What was done, in words. Never a count."},
    ]

  - name: areas
    description: >-
      One row per area_type and area_code: the nation, the states and every area in the input.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code]
          not_null: [area_code, area_name, area_level]
    columns: [
      *area_code, *area_name, *area_type,
      {name: postal_code, data_type: varchar,
       description: "Two-letter code of a state; `US` for the nation."},
      {name: parent_area_code, data_type: varchar,
       description: "The area that holds this one, if any."},
      {name: parent_area_type, data_type: varchar, description: "The type of that area."},
      *area_level,
      {name: has_tables, data_type: boolean,
       description: "At least one table was built for the area."},
      *is_synthetic,
      {name: grouping, data_type: varchar, description: "{{ doc('grouping') }}"},
      {name: grouping_order, data_type: integer,
       description: "A region's place in an ordered grouping; null for any other area."},
    ]

  - name: region_members
    description: One row per region and area in it, from a regions file or from an attribute's groups.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [region_code, area_type, area_code]
          not_empty_if: from int_regions
    columns: [
      {name: region_code, data_type: varchar, description: "The region's area_code. Its area_type is `custom`."},
      {name: region_name, data_type: varchar, description: "The region's name."},
      *area_code, *area_name, *area_type, *is_synthetic,
    ]

  - name: warnings
    description: One row per thing to know before quoting the build.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [kind, message]
          not_null: [kind, message]
          may_be_empty: true
    columns: [
      {name: kind, data_type: varchar, description: "The kind of warning."},
      {name: message, data_type: varchar, description: "What was found, and what to do about it."},
      *is_synthetic,
    ]

  - name: longevity_measures
    description: >
      One row per built table: summaries of the ages at which its cohort dies. Restricted
      tables have no row.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id]
          finite: [median_age_at_death, lifespan_disparity]
          positive: [median_age_at_death, lifespan_disparity]
          between:
            probability_of_dying_25_65: [0, 1]
          row_count: select count(*) from int_disclosure_gate where is_shown
    columns:
      - *table_id
      - *year
      - *period
      - *area_code
      - *area_name
      - *area_type
      - *sex
      - *population_group
      - *table_type
      - *is_preferred
      - *is_provisional
      - *is_synthetic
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
      - *caution

  - name: record_accounts
    description: One row per file of death records and outcome. A file's rows add up to the records read.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [file, outcome]
          not_null: [records_text]
          between: {records: [0, null]}
          not_empty_if: from stg_files where is_records
    columns: [
      {name: file, data_type: varchar, description: "The file, as `path` in `build_info`."},
      {name: outcome, data_type: varchar, description: "`used`, or why records are in no yearly table."},
      {name: records, data_type: bigint,
       description: "How many had it. Of a protected file it is a protected count, null if hidden."},
      {name: records_text, data_type: varchar, description: "The same to show: `602`, `about 600` or `under 10`."},
      *is_synthetic,
    ]
