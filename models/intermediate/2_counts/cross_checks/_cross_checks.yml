models:
  - name: int_checked_groups
    description: >-
      One row per usable series and age group to 85+, with the deaths that the standard schedule gives its
      population. See docs/cross-checks.md, "The checks".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          finite: [expected]
          sums:
            counts_in_equal_counts_out:
              copied: true
              by: [series_id]
              of: [deaths, population]
              where: series_id not in (select series_id from int_age_gaps)
              equal: >-
                select series_id, deaths, population from int_age_groups semi join (from int_counted_series
                where skip_code is null) using (series_id)

  - name: int_checked_series
    description: >-
      One row per usable series, with a first life expectancy and the nation's. See docs/cross-checks.md, "The
      checks".
    config:
      meta:
        expectations:
          keys: [series_id]
          finite: [national_ex]
          positive: [ex]
          row_count: >-
            select count(*) from int_counted_series where skip_code is null or (has_enough_ages and deaths > 0)

  - name: int_age_findings
    description: >-
      One row per series and way in which an age group is out of line with the others or with the births. See
      docs/cross-checks.md, "The checks".
    config: &findings
      meta:
        expectations:
          keys: [series_id, kind, finding]
          not_null: [kind, is_wrong, finding]
          finite: [years]

  - name: int_year_findings
    description: >-
      One row per series and measure that is out of line with the neighbouring years. See
      docs/cross-checks.md, "The checks".
    config: *findings

  - name: int_level_findings
    description: >-
      One row per series and way in which it is out of line with the nation, its parent area or the standard
      schedule. See docs/cross-checks.md, "The checks".
    config: *findings

  - name: int_sex_findings
    description: >-
      One row per series and way in which it is at odds with the other sex. See docs/cross-checks.md, "The
      checks".
    config: *findings

  - name: int_month_findings
    description: >-
      One row per series whose year is a sum of months, some of them short. See docs/cross-checks.md, "The checks".
    config: *findings

  - name: int_total_findings
    description: >-
      One row per series and list of causes whose total is out of line. See docs/cross-checks.md, "Rates and causes".
    config: {meta: {expectations: {keys: [series_id, cause_list], not_null: [doubt]}}}

  - name: int_findings
    description: >-
      One row per series that is doubtful or wrong, in itself or through a member. See docs/cross-checks.md,
      "The checks".
    config:
      meta:
        expectations:
          keys: [series_id]
          not_null: [is_wrong, finding]

  - name: int_unassigned_deaths
    description: >-
      One row per series and way in which the input puts some of its deaths elsewhere. See
      docs/cross-checks.md, "Cautions about the input".
    config:
      meta:
        expectations:
          keys: [series_id, kind]
          finite: [share]
          positive: [share]

  - name: int_series_cautions
    description: >-
      One row per series and reason for care, which its life tables, rates and months all carry. See
      docs/cross-checks.md, "Cautions about the input".
    config:
      meta:
        expectations:
          keys: [series_id, kind, is_cross_check]
          not_null: [doubt, effect]
          not_empty_if: from int_findings
