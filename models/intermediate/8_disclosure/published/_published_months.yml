models:
  - name: int_published_recent_expectancies
    description: >-
      One row per rolling life expectancy and nowcast that may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [kind, area_type, area_code, sex, population_group, year, month]
          row_count: select count(*) from int_recent_expectancies

  - name: int_published_excess_deaths
    description: >-
      One row per count of excess deaths that may be shown. See docs/disclosure.md, "In the warehouse".
    config:
      meta:
        expectations:
          keys: [area_type, area_code, sex, population_group, year, month, age_band]
          may_be_empty: true
          holds:
            no_small_count_is_shown: observed is null or observed >= (select min_count from raw.settings)
