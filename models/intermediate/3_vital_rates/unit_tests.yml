unit_tests:
  - name: infant_deaths_need_more_births_than_deaths
    model: int_infant_mortality
    given:
      - input: ref('int_deaths_adjusted')
        rows:
          - {series_id: a, age: 0, age_end: 1, deaths: 6}
          - {series_id: b, age: 0, age_end: 1, deaths: 2}
      - input: ref('int_births_at_risk')
        rows: [{series_id: a, risk_per_death: 0.001}, {series_id: b, risk_per_death: 0.5}]
    expect:
      rows: [{series_id: a, qx: 0.006}]

  - name: beers_gives_a_straight_line_back
    description: A population of 1,000 - 5x at age x, and ten deaths at every age, come back as they were.
    model: int_beers_graduation
    given:
      - input: ref('int_complete_series')
        rows: [{series_id: a, open_age: 85, is_as_published: false}]
      - input: ref('int_five_year_counts')
        format: sql
        rows: >-
          select 'a' as series_id, x // 5 * 5 as age, 50::double as deaths, sum(1000 - 5 * x)::double as population
          from range(90) as ages (x) group by all
      - input: ref('int_childhood_deaths')
        format: sql
        rows: select 'a' as series_id, age, false as is_split, 10::double as deaths from range(1, 5) as ages (age)
    expect:
      format: sql
      rows: >-
        select 'a' as series_id, age, (1000 - 5 * age)::double as graduated_population, false as is_split,
        if(age = 0, 0, 10)::double as graduated_deaths from range(85) as ages (age)

  - name: a_negative_count_takes_the_line_between_its_neighbours
    model: int_vital_rates
    given:
      - input: ref('int_beers_graduation')
        rows:
          - {series_id: a, age: 8, graduated_deaths: 4, graduated_population: 1000}
          - {series_id: a, age: 9, graduated_deaths: -1, graduated_population: 1000}
          - {series_id: a, age: 10, graduated_deaths: 8, graduated_population: 2000}
    expect:
      rows:
        - {age: 8, vital_rate: 0.004, is_deaths_interpolated: false}
        - {age: 9, vital_rate: 0.006, is_deaths_interpolated: true}
        - {age: 10, vital_rate: 0.004, is_deaths_interpolated: false}

  - name: the_medicare_weight_rises_in_twentieths
    model: int_medicare_blend
    given:
      - input: ref('int_complete_series')
        rows: [{series_id: a, open_age: 85}]
      - input: ref('medicare_blend_ranges')
        rows: [{population_open_age: 85, last_vital_age: 65, first_medicare_age: 85}]
      - input: ref('int_vital_rates')
        format: sql
        rows: select 'a' as series_id, age, 0.01::double as vital_rate from range(66, 85) as ages (age)
      - input: ref('int_table_counts')
        format: sql
        rows: >-
          select 'a' as series_id, age, age + 1 as age_end, unnest(['medicare_deaths', 'medicare_population']) as measure,
          unnest([50, 1000])::double as value from range(66, 100) as ages (age)
    expect:
      format: sql
      rows: >-
        select 'a' as series_id, age, 0.05::double as medicare_rate, if(age < 85, 0.01, null)::double as vital_rate,
        greatest(85 - age, 0) / 20 as vital_weight, least(0.01 + 0.002 * (age - 65), 0.05)::double as blended_rate
        from range(66, 100) as ages (age)
