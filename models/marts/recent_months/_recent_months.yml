# The columns that these marts share. Those that other folders have too are described in columns.md.
anchors:
  - &area_code {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
  - &area_name {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
  - &area_type {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
  - &sex {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
  - &population_group {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
  - &is_provisional {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
  - &is_synthetic {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}
  - &is_population_projected {name: is_population_projected, data_type: boolean,
     description: "The population is at least in part projected from an earlier year's, which widens the interval."}
  - &completeness {name: completeness, data_type: double,
     description: "The estimated share of these deaths that had been reported. The figure is corrected for the rest."}

models:
  - name: rolling_life_expectancy
    description: >-
      One row per area, sex, group and last month of twelve. Neighbouring rows share eleven months, so compare a row
      with the one a year before. For example, the latest figure for each place:

          select area_name, max(end_month) as end_month, arg_max(ex, end_month) as ex
          from rolling_life_expectancy where sex = 'total' and population_group = 'all' group by area_name
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code, sex, population_group, end_month]
          finite: [ex, ex_lower, ex_upper]
          row_count: select count(*) from int_recent_expectancies where kind = 'rolling'
    columns: [
      *area_code, *area_name, *area_type, *sex, *population_group, *is_synthetic, *is_provisional,
      {name: end_month, data_type: date,
       description: "The first day of the last of the twelve months."},
      {name: ex, data_type: double,
       description: "Life expectancy at birth in years, on the scale of the preferred yearly figure."},
      {name: se_ex, data_type: double,
       description: "Its standard error: from chance, hidden counts, late deaths and a projected population."},
      {name: ex_lower, data_type: double,
       description: "Lower end of the 95% interval."},
      {name: ex_upper, data_type: double,
       description: "Upper end of that interval."},
      *completeness, *is_population_projected, *caution,
    ]

  - name: nowcasts
    description: >-
      One row per area, sex, group and unfinished year: the life expectancy that the whole year is likely to have. For
      example, each place's figure, and its change on the year before:

          select area_name, year, ex, ex_lower, ex_upper, change, caution from nowcasts
          where sex = 'total' and population_group = 'all' order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code, sex, population_group, year]
          finite: [ex, ex_lower, ex_upper]
          finite_or_null: [change, change_lower, change_upper]
          row_count: select count(*) from int_recent_expectancies where kind = 'nowcast'
    columns: [
      *area_code, *area_name, *area_type, *sex, *population_group, *is_synthetic, *is_provisional,
      {name: year, data_type: integer,
       description: "The year that is not over, or that has no table yet."},
      {name: through_month, data_type: integer,
       description: "The last month whose deaths are used. The later ones are predicted."},
      {name: data_as_of, data_type: date,
       description: "The date of the data for that month, if it is known."},
      {name: ex, data_type: double,
       description: "Life expectancy at birth in years, on the scale of the preferred yearly figure."},
      {name: se_ex, data_type: double,
       description: "Its standard error: from chance, the months to come, late deaths and a projected population."},
      {name: ex_lower, data_type: double,
       description: "Lower end of the 95% interval."},
      {name: ex_upper, data_type: double,
       description: "Upper end of that interval."},
      {name: change, data_type: double,
       description: "ex minus the figure of the year before: its preferred table's, or else its nowcast's."},
      {name: change_lower, data_type: double,
       description: "Lower end of the change's 95% interval."},
      {name: change_upper, data_type: double,
       description: "Upper end of that interval."},
      *is_population_projected, *caution,
    ]

  - name: excess_deaths
    description: >-
      One row per area, sex, group, band of ages, and month or year. Filter on month and age_band before summing: a
      year holds its months, and all ages the bands. For example, each year's excess at all ages:

          select area_name, year, through_month, excess, percent from excess_deaths
          where month is null and age_band = 'all' and sex = 'total' and population_group = 'all' order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code, sex, population_group, year, month, age_band]
          finite: [expected, expected_lower, expected_upper]
          finite_or_null: [observed, excess, percent]
          holds:
            the_interval_holds_the_expected: expected between expected_lower and expected_upper
            no_small_count_is_shown: observed is null or observed >= (select min_count from raw.settings)
    columns: [
      *area_code, *area_name, *area_type, *sex, *population_group, *is_synthetic, *is_provisional,
      {name: year, data_type: integer,
       description: "The year of death."},
      {name: month, data_type: integer,
       description: "1 to 12, or null for the year's months from January to through_month."},
      {name: through_month, data_type: integer,
       description: "The last month in the row. In a row for a year it is under 12 if that is unfinished."},
      {name: age_band, data_type: varchar,
       description: "`all`, or a range such as `25-44` or `85+`. All ages include deaths of unstated age."},
      {name: observed, data_type: double,
       description: "Deaths, with hidden and late ones estimated. Null if fewer than min_count."},
      {name: expected, data_type: double,
       description: "Deaths on the baseline's course."},
      {name: expected_lower, data_type: double,
       description: "Lower end of the range that 95% of ordinary months or years would fall in."},
      {name: expected_upper, data_type: double,
       description: "Upper end of that range."},
      {name: excess, data_type: double,
       description: "Observed minus expected."},
      {name: percent, data_type: double,
       description: "The excess as a percentage of the expected."},
      *completeness,
      {name: baseline, data_type: varchar,
       description: "The years that the expected deaths rest on, such as `2015-2019`."},
      *caution,
    ]
