# The columns that these marts share. Those that other folders have too are described in columns.md.
anchors:
  - &table_id {name: table_id, data_type: varchar, description: "{{ doc('table_id') }}"}
  - &year {name: year, data_type: integer, description: "{{ doc('year') }}"}
  - &period {name: period, data_type: varchar, description: "{{ doc('period') }}"}
  - &area_code {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
  - &area_name {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
  - &area_type {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
  - &sex {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
  - &population_group {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
  - &table_type {name: table_type, data_type: varchar, description: "{{ doc('table_type') }}"}
  - &is_preferred {name: is_preferred, data_type: boolean, description: "{{ doc('is_preferred') }}"}
  - &is_provisional {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
  - &is_synthetic {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
  - &age {name: age, data_type: integer, description: "{{ doc('age') }}"}
  - &age_width {name: age_width, data_type: integer, description: "{{ doc('age_width') }}"}
  - &qx {name: qx, data_type: double,
     description: "Probability of dying before the next age group; 1 in the open group."}
  - &ex {name: ex, data_type: double, description: "{{ doc('ex') }}"}
  - &se_qx {name: se_qx, data_type: double,
     description: "Standard error of qx (in the open group, of the death rate). Null at a low-count age."}
  - &se_ex {name: se_ex, data_type: double, description: "{{ doc('se_ex') }}"}
  - &is_low_count {name: is_low_count, data_type: boolean,
     description: "The age rests on fewer deaths than the setting min_count."}
  - &old_age_method {name: old_age_method, data_type: varchar,
     description: "Route to the oldest ages: `medicare`, `prior_ratio`, `calibrated`, `vital` or `brass`. It is the
       state's where an area takes that one's correction. Null for a table by age groups that is not corrected."}
  - &area_level {name: area_level, data_type: integer, description: "{{ doc('area_level') }}"}
  - &grouping {name: grouping, data_type: varchar, description: "{{ doc('grouping') }}"}
  - &expected_error {name: expected_error, data_type: double, description: "{{ doc('expected_error') }}"}
  - &cause_list {name: cause_list, data_type: varchar, description: "{{ doc('cause_list') }}"}
  - &cause {name: cause, data_type: varchar, description: "{{ doc('cause') }}"}
  - &is_residual {name: is_residual, data_type: boolean, description: "{{ doc('is_residual') }}"}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}

models:
  - name: life_tables
    description: >-
      One row per life table and age, with every column of the table. Restricted tables have no rows. For example, the
      whole population's table for each state and period:

          select area_name, period, age, qx, lx, ex from life_tables
          where is_preferred and area_type = 'state' and sex = 'total' and population_group = 'all' order by all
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
      *is_low_count, *caution,
    ]

  - name: life_expectancy
    description: >-
      One row per life table at birth, and one at 65 if an age group starts there: life expectancy, its interval, and
      how the table was made. For example, the figure to quote at birth for each place and period:

          select area_name, period, ex, ex_lower, ex_upper, caution from life_expectancy
          where is_preferred and age = 0 and sex = 'total' and population_group = 'all' order by all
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
      *expected_error, *old_age_method,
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
    description: >-
      One row per complete table and age, 0 to 120. Rates are deaths per person-year. For example, how the rates at 90
      were arrived at:

          select table_id, vital_rate, medicare_rate, blended_rate, fitted_rate from death_rates where age = 90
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
      One row per age of each complete table that has an official counterpart in the input. For example, the largest
      differences at birth:

          select table_id, ex, official_ex, ex_difference from validation
          where age = 0 order by abs(ex_difference) desc limit 10
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, age]
          finite: [qx_difference]
          finite_or_null: [ex_difference]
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
    description: >-
      One row per table that the input touches, built or not. For example, tables built, and the reasons for the
      others:

          select area_type, coalesce(reason, 'built') as outcome, count(*) as tables
          from coverage group by all order by all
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
      One row per table, kind of adjustment and age: what was imputed, interpolated or assumed. For example, what the
      figures to quote most often rest on:

          select kind, count(distinct table_id) as tables from adjustments
          where is_preferred group by kind order by tables desc
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, kind, age]
          not_null: [kind, detail]
          holds:
            a_restricted_table_names_no_age: >-
              age is null or table_id in (select table_id from int_disclosure_gate where is_shown)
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
      One row per area_type and area_code: the nation, the states and every area in the input. For example, the places
      that have tables:

          select area_type, area_code, area_name from areas where has_tables order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code]
          may_be_empty: false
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
      *is_synthetic, *grouping,
      {name: grouping_order, data_type: integer,
       description: "A region's place in an ordered grouping; null for any other area."},
    ]

  - name: region_members
    description: >-
      One row per region and area in it, from a regions file or from an attribute's groups. For example, what each
      region holds:

          select region_name, list(area_name order by area_name) as areas from region_members group by all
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
    description: >-
      One row per thing to know before quoting the build. For example, to read them all:

          select kind, message from warnings order by kind
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [kind, message]
          not_null: [kind, message]
    columns: [
      {name: kind, data_type: varchar, description: "The kind of warning."},
      {name: message, data_type: varchar, description: "What was found, and what to do about it."},
      *is_synthetic,
    ]

  - name: longevity_measures
    description: >-
      One row per life table: summaries of the ages at which its cohort dies. Restricted tables have no row. For
      example, where an early death is most likely:

          select area_name, period, probability_of_dying_25_65 as chance from longevity_measures
          where is_preferred and sex = 'total' and population_group = 'all' order by chance desc limit 10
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
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic,
      {name: median_age_at_death, data_type: double,
       description: "The age by which half of the table's cohort has died."},
      {name: is_median_extrapolated, data_type: boolean,
       description: "True where over half of the cohort reaches the open age group, so that the median rests
         on an assumed shape of survival within it."},
      {name: lifespan_disparity, data_type: double,
       description: "The mean life expectancy left at the age of death, in years (e-dagger). It is higher
         where ages at death are more unequal."},
      {name: probability_of_dying_25_65, data_type: double,
       description: "The chance that someone aged 25 dies before 65. Null if no age group starts at one of
         those ages."},
      *caution,
    ]

  - name: record_accounts
    description: >-
      One row per file of death records and outcome. A file's rows add up to the records read, unless it is protected.
      For example, the records that are in no yearly table:

          select file, outcome, records_text from record_accounts where outcome != 'used'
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
      {name: records_text, data_type: varchar, description: "The same to show: `602`, `about 600` or `few or none`."},
      *is_synthetic,
    ]

  - name: cause_deleted_life_expectancy
    description: >-
      One row per complete, corrected or abridged table, list of causes and cause with deaths: the years that would be
      gained at birth without that cause. For example, the causes that cost the most years:

          select area_name, period, cause_list, cause, years_gained from cause_deleted_life_expectancy
          where is_preferred and sex = 'total' and population_group = 'all' order by years_gained desc limit 10
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, cause_list, cause]
          between: {years_gained: [0, null]}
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
      One row per complete, corrected or abridged table, list of causes, age group and cause with deaths, and one for
      the residual of each age group. For example, the largest named cause at each age:

          select table_id, cause_list, age, arg_max(cause, share) as cause, max(share) as share
          from cause_shares where is_preferred and not is_residual group by all order by all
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

  - name: healthy_life_expectancy
    description: >-
      One row per table that is shown and age (0 and 65) from which a prevalence of ill health is given at every age:
      the years left in good health, by Sullivan's method. For example, healthy years at birth:

          select area_name, period, sex, population_group, healthy_years, percent_healthy
          from healthy_life_expectancy where is_preferred and age = 0 order by all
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
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *age,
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
      *ex,
      {name: percent_healthy, data_type: double,
       description: "healthy_years as a percentage of ex."},
      {name: prevalence_source, data_type: varchar,
       description: "`acs_disability` for ACS table B18101; `supplied` for the plain layout."},
      *caution,
    ]
