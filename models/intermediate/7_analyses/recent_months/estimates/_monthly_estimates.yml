models:
  - name: int_seasons
    description: >-
      One row per timeline, month and broad band of ages, with its usual share of the year's deaths.
      See docs/recent-months.md, "Seasons".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, band, month]
          positive: [share]
          sums:
            every_year_is_shared_out:
              by: [timeline_id, year]
              of: [share]
              where: band = -1
              equal: select timeline_id, year, 1 from int_projected_populations where age = -1

  - name: int_recent_years
    description: >-
      One row per timeline and year with a table of its own or an earlier one, with what its months take from
      that table, and what is doubted. See docs/recent-months.md, "Rolling twelve months".
    config:
      meta:
        expectations:
          keys: [timeline_id, year]
          not_empty_if: select 1 from int_timeline_years where table_id is not null

  - name: int_usable_months
    description: >-
      One row per timeline and month, at all ages and by age, with the reason if it is left out.
      See docs/recent-months.md, "Months that are left out".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, is_by_age]
          sums:
            every_total_is_kept:
              by: [timeline_id, year]
              of: [deaths]
              where: not is_by_age
              equal: select timeline_id, year, deaths from int_monthly_deaths where age = -1
          holds:
            a_usable_month_is_nine_tenths_complete: skip_code is not null or completeness >= 0.9

  - name: int_nowcast_deaths
    description: >-
      One row per timeline, unfinished year and age group, with its deaths so far and still to come.
      See docs/recent-months.md, "Nowcasts".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, age]
          finite: [deaths_before, deaths_so_far, deaths_to_come]
          sums:
            the_months_so_far_are_kept:
              by: [timeline_id, year, age]
              of: [deaths_so_far]
              equal: >-
                select timeline_id, year, age, monthly.deaths * table_factor from int_monthly_deaths as monthly
                inner join int_nowcast_deaths using (timeline_id, year, age)
                inner join int_projected_populations using (timeline_id, year, age) where month <= through_month

  - name: int_recent_tables
    description: >-
      One row per timeline and twelve months, and two per unfinished year, with life expectancy at birth on the
      scale of the yearly figures. See docs/recent-months.md, "Joining the yearly figures".
    config:
      meta:
        expectations:
          keys: [kind, timeline_id, year, month]
          finite: [ex, se_ex]
          positive: [direct_ex, se_ex]

  - name: int_recent_expectancies
    description: >-
      One row per rolling life expectancy and nowcast, with its caution. See docs/recent-months.md, "Nowcasts".
    config:
      meta:
        expectations:
          keys: [kind, timeline_id, year, month]
          between: {completeness: [0.5, 1]}
          holds:
            only_a_nowcast_has_a_change: kind = 'nowcast' or change is null

  - name: int_expected_deaths
    description: >-
      One row per timeline, month and broad band of ages from the baseline's first year on.
      See docs/excess-deaths.md, "Expected deaths".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, band]
          finite: [expected, leverage]
          between: {expected: [0, null]}

  - name: int_excess_deaths
    description: >-
      One row per timeline, broad band of ages, and usable month or year. See docs/excess-deaths.md, "The interval".
    config:
      meta:
        expectations:
          keys: [timeline_id, year, month, band]
          finite: [observed, expected, relative_error]
          sums:
            a_year_is_the_sum_of_its_months:
              by: [timeline_id, year, band]
              of: [observed, expected]
              where: month is null
              equal: >-
                select timeline_id, year, band, months.observed, months.expected from int_excess_deaths as months
                inner join int_excess_deaths as years using (timeline_id, year, band)
                where years.month is null and months.month <= years.through_month
