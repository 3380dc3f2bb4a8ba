models:
  - name: int_checked_groups
    description: One row per usable series and age group to 85+, with its standard deaths.

  - name: int_checked_series
    description: One row per usable series, with a first life expectancy and the nation's.

  - name: int_age_findings
    description: One row per series in which some age group is out of line with the others.

  - name: int_year_findings
    description: One row per series and measure that is out of line with the neighbouring years.

  - name: int_level_findings
    description: >
      One row per series and check that sets it at odds with the nation, its parent area, the
      other sex, its births or its usual standing.

  - name: int_findings
    description: One row per series that is doubtful or wrong, in itself or through a member.
    data_tests:
      - expectations:
          name: expect_int_findings
          arguments:
            layer: counts
            keys: [series_id]
            not_null: [is_wrong, finding]
            may_be_empty: true

  - name: int_series
    description: >
      One row per series that could have a table, with the reason if its counts allow none or are
      wrong beyond doubt.
    data_tests:
      - expectations:
          name: expect_int_series
          arguments:
            layer: counts
            keys: [series_id]
            row_count: "select count(*) from {{ ref('int_counted_series') }}"

  - name: int_stray_deaths
    description: One row per series and way in which the input puts some of its deaths elsewhere.
