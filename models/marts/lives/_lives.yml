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
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}
  - &deaths_avoided {name: deaths_avoided, data_type: double, description: "How many fewer would die each year. Negative if more would."}
  - &deaths_avoided_lower {name: deaths_avoided_lower, data_type: double, description: "The lower end of its 95% interval."}
  - &deaths_avoided_upper {name: deaths_avoided_upper, data_type: double, description: "The upper end."}
  - &years_gained {name: years_gained, data_type: double, description: "The rise in life expectancy at birth. Null if no table can be shown, or nobody would be left to die."}
  - &years_gained_lower {name: years_gained_lower, data_type: double, description: "The lower end of its 95% interval."}
  - &years_gained_upper {name: years_gained_upper, data_type: double, description: "The upper end."}
  - &reduction {name: reduction, data_type: double, description: "The share by which the cause's rate is cut."}
  - &cause {name: cause, data_type: varchar, description: "The underlying cause of death, or `all`."}

models:
  - name: indicators
    description: >-
      One row per period, area, sex, group, indicator and cause, with the figure to quote. For example:

          select area_name, period, value, lower, upper, verdict, caution from indicators
          where indicator = 'age_adjusted_rate' and cause = 'all' and sex = 'total' and population_group = 'all'
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [period, area_type, area_code, sex, population_group, indicator, cause]
          finite: [value]
          finite_or_null: [lower, upper, population, parent_value, peer_value]
          holds:
            no_count_is_small: deaths is null or deaths >= (select min_count from raw.settings)
    columns: [
      *year, *period, *area_code, *area_name, *area_type, *sex, *population_group, *is_provisional, *is_synthetic,
      {name: indicator, data_type: varchar, description: "`life_expectancy`, `life_expectancy_65`, `healthy_life_expectancy` or a `measure` of mortality_rates."},
      *cause,
      {name: short_name, data_type: varchar, description: "The cause's short name."},
      {name: value, data_type: double, description: "The figure."},
      {name: lower, data_type: double, description: "The lower end of its 95% interval."},
      {name: upper, data_type: double, description: "The upper end."},
      {name: unit, data_type: varchar, description: "What the figure is in."},
      {name: deaths, data_type: bigint, description: "The deaths that it rests on, where those are published."},
      {name: population, data_type: double, description: "Person-years of the period; for infant mortality, births."},
      {name: is_modelled, data_type: boolean, description: "It comes from the model for small areas."},
      {name: is_reliable, data_type: boolean, description: "False for a rate with too few deaths or doubtful counts."},
      {name: parent_area_name, data_type: varchar, description: "The nearest larger area that has this figure."},
      {name: parent_value, data_type: double, description: "That area's figure."},
      {name: verdict, data_type: varchar, description: "`higher`, `lower` or `no different` than it. Null if they cannot be compared."},
      {name: rank, data_type: integer, description: "Among the areas of its kind and parent. 1 is the longest life or the lowest rate."},
      {name: national_rank, data_type: integer, description: "Among all the build's areas of its kind."},
      {name: peer_value, data_type: double, description: "The mean of its peers' figures."},
      {name: peer_verdict, data_type: varchar, description: "`higher`, `lower` or `no different` than that."},
      {name: ratio_to_expected, data_type: double, description: "A cause's deaths over those at the parent's rates by age and the area's own overall level."},
      {name: is_unusually_high, data_type: boolean, description: "That ratio is over 1.2 and beyond chance, allowing for the number of causes. Null if so but the rate is not reliable."},
      *caution,
    ]

  - name: peers
    description: >-
      One row per area and one of the 15 that are most like it. For example:

          select area_name, list(peer_area_name order by distance) from peers group by area_name
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code, peer_area_code]
          finite: [distance]
    columns: [
      *area_code, *area_name, *area_type,
      {name: peer_area_code, data_type: varchar, description: "The peer, which is of the same type."},
      {name: peer_area_name, data_type: varchar, description: "Its name."},
      {name: distance, data_type: double, description: "How far apart their attributes lie, in standard deviations."},
      *is_synthetic,
    ]

  - name: avoidable_deaths
    description: >-
      One row per series, benchmark, age band and cause, with `all` for their totals: what the benchmark's rates would
      save. For example, where most lives could be saved:

          select area_name, period, deaths_avoided, years_gained from avoidable_deaths
          where benchmark = 'parent' and age_band = 'all' and cause = 'all' and sex = 'total' order by 3 desc
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, benchmark, age_band, cause]
          finite: [deaths_avoided, deaths_avoided_lower, deaths_avoided_upper]
          finite_or_null: [years_gained]
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group, *table_type, *is_preferred,
      *is_provisional, *is_synthetic,
      {name: benchmark, data_type: varchar, description: "`parent` or `best_peers`."},
      {name: age_band, data_type: varchar, description: "A usual age group, `all`, or `other ages` for those whose counts are hidden."},
      *cause,
      *deaths_avoided, *deaths_avoided_lower, *deaths_avoided_upper, *years_gained, *years_gained_lower, *years_gained_upper,
      *caution,
    ]

  - name: scenarios
    description: >-
      One row per series and scenario of lifetab.yml. It is arithmetic, not a forecast. For example:

          select scenario, area_name, period, sex, deaths_avoided, years_gained from scenarios
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, scenario]
          finite: [deaths_avoided]
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group, *table_type, *is_preferred,
      *is_provisional, *is_synthetic,
      {name: scenario, data_type: varchar, description: "Its name."},
      *cause, *reduction,
      *deaths_avoided, *deaths_avoided_lower, *deaths_avoided_upper, *years_gained, *years_gained_lower, *years_gained_upper,
      *caution,
    ]

  - name: cause_reductions
    description: >-
      One row per series of all groups, cause and cut of 0.25, 0.5, 0.75 or 1 at all ages. The report's control draws a
      curve through them. For example:

          select area_name, period, sex, cause, deaths_avoided, years_gained from cause_reductions where reduction = 0.5
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, cause, reduction]
          finite: [deaths_avoided]
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group, *table_type, *is_preferred,
      *is_provisional, *is_synthetic,
      *cause, *reduction,
      *deaths_avoided, *deaths_avoided_lower, *deaths_avoided_upper, *years_gained, *years_gained_lower, *years_gained_upper,
      *caution,
    ]
