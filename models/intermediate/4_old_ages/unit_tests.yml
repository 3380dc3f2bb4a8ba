unit_tests:
  - name: a_new_vintage_rescales_only_the_medicare_part_of_a_ratio
    description: R' = w + (R - w) k = 0.5 + (1.1 - 0.5) 1.05 = 1.13.
    model: int_carried_ratios
    given:
      - input: ref('int_vintage_factors')
        format: csv
        rows: |
          source_id,ratio_route,reference_year,area_key,sex,population_group,age,nearness,vintage_factor
          1,calibrated,2020,39,male,all,75,1,1.05
      - {input: ref('stg_areas'), rows: []}
      - input: ref('int_reference_ratios')
        format: csv
        rows: |
          route,reference_year,area_key,sex,population_group,age,ratio,vital_weight
          calibrated,2020,39,male,all,75,1.1,0.5
    expect:
      rows: [{age: 75, ratio: 1.13}]

  - name: kannisto_continues_a_logistic_curve_to_120
    model: int_kannisto_fit
    given:
      - input: source('raw', 'settings')
        rows: [{kannisto_start_age: 85}]
      - input: ref('int_blended_rates')
        format: sql
        rows: >-
          select 't' as table_id, age, null::varchar as open_curve_failure,
          case when age < 100 then 1 / (1 + exp(12 - 0.115 * age)) end as blended_rate from range(121) as ages (age)
    expect:
      format: sql
      rows: >-
        select 't' as table_id, age, 'ok' as status,
        case when age < 100 then 1 / (1 + exp(12 - 0.115 * age)) end as blended_rate,
        case when age >= 85 then 1 / (1 + exp(12 - 0.115 * age)) end as fitted_rate from range(121) as ages (age)

  - name: q_takes_the_fitted_rate_where_there_is_one
    model: int_probabilities_of_dying
    given:
      - input: ref('int_kannisto_fit')
        rows:
          - {series_id: a, age: 0}
          - {series_id: a, age: 84, blended_rate: 0.08}
          - {series_id: a, age: 99, blended_rate: 0.3, fitted_rate: 0.5}
      - input: ref('int_infant_mortality')
        rows: [{series_id: a, qx: 0.006}]
    expect:
      rows: [{age: 0, qx: 0.006}, {age: 84, qx: 0.07692308}, {age: 99, qx: 0.4}]

  - name: brass_finds_a_line_between_logits
    description: The group's logit of q is -0.5 + 0.9 times the standard's, so the model fits with no error.
    model: int_brass_fit
    given:
      - input: ref('int_table_plan')
        rows: [{table_id: t, series_id: a, standard_series_id: s, old_age_method: brass}]
      - input: ref('int_complete_series')
        rows: [{series_id: a, population_group: hispanic}]
      - input: ref('brass_ranges')
        rows: [{population_group: hispanic, fit_from: 45, fit_to: 80, last_vital_age: 75, first_model_age: 76}]
      - input: ref('int_probabilities_of_dying')
        format: sql
        rows: >-
          select 's' as series_id, age, 'ok' as status, 1 / (1 + exp(10 - 0.09 * age)) as qx
          from range(121) as ages (age)
      - input: ref('int_infant_mortality')
        format: sql
        rows: select 'a' as series_id, 100::double as deaths, 1 / (1 + exp(9.5)) as qx
      - input: ref('int_vital_rates')
        format: sql
        rows: >-
          select 'a' as series_id, age, 100::double as deaths, null::double as population,
          1 / (0.5 + exp(9.5 - 0.081 * age)) as vital_rate from range(1, 85) as ages (age)
    expect:
      format: sql
      rows: >-
        select 't' as table_id, 'a' as series_id, age, if(age < 85, 100, null)::double as deaths,
        null::double as population, 'ok' as status, -0.5::double as brass_alpha, 0.9::double as brass_beta,
        1 / (1 + exp(9.5 - 0.081 * age)) as qx, if(age between 1 and 84, qx / (1 - qx / 2), null) as vital_rate,
        if(age between 1 and 99, qx / (1 - qx / 2), null) as blended_rate,
        if(age > 75, qx / (1 - qx / 2), null) as fitted_rate,
        if(age > 75, 0, qx * qx * (1 - qx) / 100) as brass_variance from range(121) as ages (age)
