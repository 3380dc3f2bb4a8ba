models:
  - name: int_published_mortality_rates
    description: >-
      One row per series, cause and measure, with the rates and counts that may be shown. See docs/disclosure.md,
      "In the warehouse".
    config:
      meta:
        expectations:
          keys: [period, area_type, area_code, sex, population_group, cause_list, cause, measure]
          may_be_empty: true
          holds:
            a_rate_is_hidden_with_its_count: (value is null) = (deaths is null)
            no_count_is_small: deaths is null or deaths >= (select min_count from raw.settings)
            a_protected_count_is_a_multiple_of_five: not is_rounded or deaths % 5 = 0

  - name: int_published_leading_causes
    description: >-
      One row per series, band of ages and rankable cause whose count may be shown. See docs/disclosure.md,
      "In the warehouse".
    config:
      meta:
        expectations:
          keys: [period, area_type, area_code, sex, population_group, age_band, cause]
          may_be_empty: true
          holds:
            no_count_is_small: deaths >= (select min_count from raw.settings)
