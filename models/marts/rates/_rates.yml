anchors:
  - &year {name: year, data_type: integer, description: "{{ doc('year') }}"}
  - &period {name: period, data_type: varchar, description: "{{ doc('period') }}"}
  - &area_code {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
  - &area_name {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
  - &area_type {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
  - &sex {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
  - &population_group {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
  - &is_provisional {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
  - &is_synthetic {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
  - &short_name {name: short_name, data_type: varchar, description: "The cause's short name, such as `Cancer`, or else its full one."}
  - &is_count_exact {name: is_count_exact, data_type: boolean,
     description: "False if `deaths` is protected, includes estimates of hidden counts, or lacks some of unknown cause."}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}

models:
  - name: mortality_rates
    description: >-
      One row per period, area, sex, group, cause and measure, from deaths as registered. It needs no life table.
      Filter on cause_list and measure. For example, age-adjusted rates from all causes:

          select area_name, period, value, lower, upper, reason from mortality_rates
          where cause_list = 'all' and measure = 'age_adjusted_rate' and sex = 'total' and population_group = 'all'
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [period, area_type, area_code, sex, population_group, cause_list, cause, measure]
          finite_or_null: [value, se, lower, upper]
          holds:
            a_rate_is_hidden_with_its_count: (value is null) = (deaths is null)
            no_count_is_small: deaths is null or deaths >= (select min_count from raw.settings)
            a_protected_count_is_a_multiple_of_five: not is_rounded or deaths % 5 = 0
            a_rate_lies_in_its_interval_or_has_a_reason: coalesce(lower < value and value < upper, reason is not null)
    columns: [
      *year, *period, *area_code, *area_name, *area_type, *sex, *population_group, *is_provisional, *is_synthetic,
      {name: cause_list, data_type: varchar,
       description: "`all` for all causes; else `rankable`, `detailed`, `custom`, or the name of one cause set. Lists overlap."},
      {name: cause, data_type: varchar, description: "The underlying cause of death, or `all`."},
      *short_name,
      {name: measure, data_type: varchar,
       description: "`crude_rate`, `age_adjusted_rate` or `ypll_75_rate`, per 100,000, or `infant_mortality_rate`, per 1,000 births."},
      {name: value, data_type: double, description: "The rate; null if `reason` says why not."},
      {name: se, data_type: double,
       description: "Its standard error, from the randomness of deaths and from imputation."},
      {name: lower, data_type: double, description: "Lower limit of the 95% gamma interval."},
      {name: upper, data_type: double, description: "Upper limit of the 95% gamma interval."},
      {name: deaths, data_type: bigint,
       description: "Deaths at all ages, stated or not; for years lost, under 75; for infant mortality, under 1. Never under min_count."},
      *is_count_exact,
      {name: is_reliable, data_type: boolean,
       description: "NCHS's rule: 10 deaths or more, and an interval at most 160% of the rate wide. False too if its counts are in doubt."},
      {name: is_rounded, data_type: boolean,
       description: "The rate comes from a protected count, which has noise and is rounded to 5."},
      {name: reason, data_type: varchar, description: "Null, or why the rate is hidden or withheld."},
      *caution,
      {name: ages, data_type: varchar, description: "`all`, or the only ages at which the cause is given, such as `25+`."},
    ]

  - name: leading_causes
    description: >-
      One row per period, area, sex, group, age band and rankable cause whose count may be shown. For example, the
      five leading causes at all ages:

          select area_name, period, rank, short_name, deaths from leading_causes
          where age_band = 'all' and rank <= 5 and sex = 'total' and population_group = 'all' order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [period, area_type, area_code, sex, population_group, age_band, rank, cause]
          between: {rank: [1, 52], percent: [0, 100]}
          holds:
            no_count_is_small: deaths >= (select min_count from raw.settings)
            a_cause_has_one_rank: >-
              count(*) over (partition by period, area_type, area_code, sex, population_group, age_band, cause) = 1
            more_deaths_never_rank_lower: >-
              deaths <= min(deaths) over (partition by period, area_type, area_code, sex, population_group, age_band
              order by rank)
    columns: [
      *year, *period, *area_code, *area_name, *area_type, *sex, *population_group, *is_provisional, *is_synthetic,
      {name: age_band, data_type: varchar,
       description: "`all`, which includes deaths of unstated age, or `<1`, `1-4`, `5-14` ... `75-84`, `85+`."},
      {name: age, data_type: integer, description: "The band's first age, to sort by; null for `all`."},
      {name: rank, data_type: integer,
       description: "By number of deaths. Tied causes share a rank, and the next ranks are skipped."},
      {name: cause, data_type: varchar, description: "{{ doc('cause') }}"},
      *short_name,
      {name: deaths, data_type: bigint, description: "Deaths as registered. Never under min_count."},
      *is_count_exact,
      {name: percent, data_type: double,
       description: "Of the deaths from all causes in the band; null if those are not given or may not be shown."},
      *caution,
      {name: is_rounded, data_type: boolean,
       description: "`deaths` is a protected count, which has noise and is rounded to 5."},
    ]
