models:
  - name: int_age_groups
    description: >-
      One row per series and finest age group in which both deaths and population are known. See
      docs/method.md, "Which tables are made".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          sums:
            a_group_holds_the_deaths_of_its_ages:
              copied: true
              by: [series_id, age]
              of: [deaths]
              equal: >-
                select own.series_id, own.age, parts.deaths from int_age_groups as own inner join
                int_deaths_adjusted as parts using (series_id) where parts.age >= own.age and parts.age <
                own.age_end
            a_group_holds_the_people_of_its_ages:
              copied: true
              by: [series_id, age]
              of: [population]
              equal: >-
                select own.series_id, own.age, parts.value from int_age_groups as own inner join int_table_counts
                as parts using (series_id) where parts.age >= own.age and parts.age < own.age_end and
                parts.measure = 'population'
            no_age_is_lost:
              by: [series_id]
              of: [age_end - age]
              where: >-
                series_id in (select series_id from int_table_counts where measure in ('deaths', 'population') and
                age >= 0 group by all having count(distinct measure) = 2 and count_if(age = 0) = 2 and
                count_if(age_end = 200) = 2 and sum(age_end - age) = 400)
              equal: >-
                select series_id, 200 from int_series_keys where series_id in (select series_id from
                int_table_counts where measure in ('deaths', 'population') and age >= 0 group by all having
                count(distinct measure) = 2 and count_if(age = 0) = 2 and count_if(age_end = 200) = 2 and
                sum(age_end - age) = 400)

  - name: int_counted_series
    description: >-
      One row per series that could have a table, with the reason if its counts allow none. See
      docs/method.md, "Which tables are made".
    config:
      meta:
        expectations:
          keys: [series_id]
          not_empty_if: >-
            from int_table_counts inner join int_series_keys using (series_id) anti join (from
            int_protected_series where deaths is null) using (series_id) where measure = 'deaths' and
            area_key not like '__999'
          holds:
            usable_series_has_counts: >-
              skip_code is not null or (isfinite(deaths + person_years) and deaths >= 0 and person_years >
              0)
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id]
              of: [deaths]
              equal: >-
                select series_id, value from int_table_counts inner join int_series_keys using (series_id) anti join
                (from int_protected_series where deaths is null) using (series_id) where
                measure = 'deaths' and area_key not like '__999'

  - name: int_age_gaps
    description: >-
      One row per series that can be modelled and age group for which it lacks deaths or population. See
      docs/counties.md, "The model".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          sums:
            gaps_and_counts_make_every_age:
              by: [series_id]
              of: [age_end - age]
              equal: >-
                select series_id, 200 - sum(age_end - age) from int_age_groups semi join (from
                int_counted_series where has_enough_ages and skip_code is not null) using (series_id) group by
                all

  - name: int_series
    description: >-
      One row per series that could have a table. One that a cross-check finds wrong is withheld here. See
      docs/cross-checks.md, "The checks".
    config:
      meta:
        expectations:
          keys: [series_id]
          row_count: select count(*) from int_counted_series
          holds:
            a_reason_has_a_code: (skip_code is null) = (skip_reason is null)
          sums:
            counts_pass_unchanged:
              by: [series_id]
              of: [deaths, person_years]
              equal: select series_id, deaths, person_years from int_counted_series

  - name: int_abridged_counts
    description: >-
      One row per usable series and age group of its abridged table. See docs/small-areas.md, "Abridged
      tables".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          finite: [deaths, population]
          between:
            deaths: [0, null]
            population: [0, null]
          not_empty_if: from int_series where skip_code is null
          sums:
            counts_in_equal_counts_out:
              copied: true
              by: [series_id, age]
              of: [deaths, population]
              equal: >-
                select series_id, own.age, parts.deaths, parts.population from (from int_age_groups semi
                join (from int_series where skip_code is null) using (series_id)) as parts asof left join
                int_abridged_counts as own using (series_id, age)
