unit_tests:
  - name: chiang_rests_on_a_cohort_from_66
    description: >-
      With q = 0.04 at every age, the deaths of 10,000 people aged 65 fall by 4% a year from 400, and all who reach
      100 die in the open group.
    model: int_chiang_variances
    given:
      - input: ref('int_complete_series')
        rows: [{series_id: a, is_as_published: false}]
      - {input: ref('int_age_groups'), rows: []}
      - input: ref('int_death_rates')
        format: sql
        rows: >-
          select 't' as table_id, 'a' as series_id, age, 'ok' as status, 0.04::double as qx, 400::double as deaths,
          9800::double as population, null::double as brass_variance from range(121) as ages (age)
    expect:
      format: sql
      rows: >-
        select 't' as table_id, age, 10000 * pow(0.96, 35) as open_group_deaths,
        if(age = 100, open_group_deaths, 400 * pow(0.96, greatest(age - 65, 0))) as deaths_behind,
        0.04 * 0.04 * 0.96 / deaths_behind as var_qx
        from range(101) as ages (age)
