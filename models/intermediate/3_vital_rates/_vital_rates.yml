models:
  - name: int_infant_mortality
    description: |
      One row per series with infant deaths: the probability of dying in the first year, by birth cohort.

          q(0) = D(0) (1 - f) / B(t) + D(0) f / B(t-1)

      See docs/method.md, "Infant mortality", and {{ doc('technical_notes') }}, "Calculation of q_x at age 0".
    columns:
      - &series_id {name: series_id, description: "The period, area, sex and population group."}
      - {name: separation_factor, description: "f, the share of the infants who died that were born the year before."}
      - {name: has_own_factor, description: The input gives f for this series; else it is the nation's.}
      - {name: has_births, description: The input gives births.}
      - {name: has_previous_births, description: The input gives those of the year before.}
      - {name: births_source, description: "supplied, area_sex_ratio, national_sex_ratio, or population (under 1)."}
      - {name: births, description: B(t).}
      - {name: previous_births, description: "B(t-1). Where it is null, B(t) is used."}
      - {name: risk_per_death, description: (1 - f) / B(t) + f / B(t-1).}
      - {name: births_at_risk, description: 1 / risk_per_death.}
      - {name: deaths, description: "D(0), the deaths under age 1."}
      - {name: qx, description: q(0).}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id]
          finite: [qx, separation_factor]
          between:
            qx: [0, 1]
            separation_factor: [0, 1]
          sums:
            q_gives_the_infant_deaths_back:
              by: [series_id]
              of: [qx * births_at_risk]
              equal: >-
                select series_id, deaths from int_deaths_adjusted inner join int_births_at_risk using
                (series_id) where age_end = 1 and deaths * risk_per_death < 1
          holds:
            deaths_are_births_times_q: abs(deaths - qx * births_at_risk) <= 1e-9 * deaths

  - name: int_complete_series
    description: >-
      One row per series that should have a complete table, with its rate at 85+ or the reason why its counts
      allow none. See docs/method.md, "Which tables are made".
    config:
      meta:
        expectations:
          keys: [series_id]
          sums:
            the_open_rate_gives_its_deaths_back:
              by: [series_id]
              of: [open_rate * open_population]
              where: skip_code is null
              equal: >-
                select series_id, deaths from int_five_year_counts semi join (from int_complete_series where
                skip_code is null) using (series_id) where age >= 85

  - name: int_childhood_deaths
    description: >-
      One row per graduated series and age from 1 to 4, with its deaths. See docs/method.md, "Graduation".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          row_count: select 4 * count(*) from int_complete_series where skip_code is null
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id]
              of: [deaths]
              equal: >-
                select series_id, deaths from int_deaths_adjusted semi join (from int_complete_series where
                skip_code is null) using (series_id) where age between 1 and 4 qualify max(age_end) over
                (partition by series_id) = 5 union all select series_id, deaths from int_five_year_counts semi
                join (from int_complete_series where skip_code is null) using (series_id) anti join (from
                int_deaths_adjusted where age > 0 and age_end = 5) using (series_id) where age = 1

  - name: int_beers_graduation
    description: |
      One row per series with a complete table and single age: five-year groups of deaths and population, split by
      Beers' formula. G(k) is the count of the group that holds the age, and c are Beers' ordinary coefficients for
      the age's place in it (`udfs/beers.py`). The first two and last two groups use the nearest five.

          count(x) = c1 G(k-2) + c2 G(k-1) + c3 G(k) + c4 G(k+1) + c5 G(k+2)

      See docs/method.md, "Graduation", and {{ doc('technical_notes') }}, "Interpolation of P_x and D_x".
    columns:
      - *series_id
      - &age {name: age, description: "Age in years; of an age group, the first."}
      - {name: graduated_population, description: P(x). It can be zero or negative.}
      - &is_split {name: is_split, description: Its deaths were known only for a group within ages 1-4.}
      - {name: graduated_deaths, description: "D(x), likewise. It is not graduated at 1-4, and is 0 at age 0."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id, age]
          row_count: select sum(open_age) from int_complete_series where skip_code is null
          sums:
            each_five_year_total_of_deaths_is_kept:
              by: [series_id, age // 5]
              of: [graduated_deaths]
              equal: >-
                select series_id, age // 5, deaths from int_five_year_counts inner join (select series_id,
                open_age from int_complete_series where skip_code is null) using (series_id) where age
                between 5 and open_age - 1 union all select series_id, 0, deaths from int_childhood_deaths
            each_five_year_population_is_kept_but_for_the_published_slip:
              by: [series_id, age // 5]
              of: [graduated_population]
              where: age // 5 != 6
              equal: >-
                select series_id, age // 5, population from int_five_year_counts inner join (select series_id,
                open_age from int_complete_series where skip_code is null) using (series_id) where age <
                open_age and age // 5 != 6

  - name: int_vital_rates
    description: |
      One row per series with a complete table and age from 1 to 84, or to 99 where the data allow, with its death
      rate. A count that is zero or negative first takes the line between the nearest positive ages.

          MV(x) = D(x) / P(x)

      See docs/method.md, "Graduation", and {{ doc('technical_notes') }}, "Calculation of probability of dying".
    columns:
      - *series_id
      - *age
      - *is_split
      - {name: is_deaths_interpolated, description: The graduated deaths were zero or negative.}
      - {name: is_population_interpolated, description: The graduated population was.}
      - {name: deaths, description: "D(x), graduated."}
      - {name: population, description: "P(x), graduated."}
      - &vital_rate {name: vital_rate, description: "MV(x), deaths over population."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id, age]
          finite: [vital_rate]
          positive: [vital_rate, population]
          row_count: select sum(open_age - 1) from int_complete_series where skip_code is null
          sums:
            only_logged_deaths_are_replaced:
              by: [series_id, age]
              of: [vital_rate * population]
              where: not is_deaths_interpolated
              equal: >-
                select series_id, age, graduated_deaths from int_beers_graduation where graduated_deaths > 0
            only_logged_populations_are_replaced:
              by: [series_id, age]
              of: [deaths / vital_rate]
              where: not is_population_interpolated
              equal: >-
                select series_id, age, graduated_population from int_beers_graduation where
                graduated_population > 0 and age > 0

  - name: int_medicare_blend
    description: |
      One row per series with Medicare counts and age from 66 to 99. In the Medicare blend, the weight moves in
      equal steps from the vital rate to the Medicare rate.

          M(x) = w MV(x) + (1 - w) MM(x)
          w = (85 - x) / 20, or (95 - x) / 30 where population runs to 100+; never below 0

      See docs/method.md, "Ages 66 and over", and {{ doc('technical_notes') }}, "Medicare data" and "Probabilities
      of dying at oldest ages".
    columns:
      - *series_id
      - *age
      - {name: medicare_rate, description: "MM(x), Medicare deaths over the people enrolled."}
      - *vital_rate
      - {name: vital_weight, description: w.}
      - {name: blended_rate, description: M(x).}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id, age]
          between:
            vital_weight: [0, 1]
            medicare_rate: [0, null]
          holds:
            every_age_is_there: count(*) over (partition by series_id) = 34
            the_blend_lies_between_the_two_rates: >-
              blended_rate is null or blended_rate between least(vital_rate, medicare_rate) - 1e-12 and
              greatest(vital_rate, medicare_rate) + 1e-12
          sums:
            the_medicare_rate_is_deaths_over_population:
              by: [series_id, age]
              of: [medicare_rate]
              equal: >-
                select series_id, age, sum(value) filter (where measure = 'medicare_deaths') / nullif(sum(value)
                filter (where measure = 'medicare_population'), 0) from int_table_counts semi join
                int_medicare_blend using (series_id) where measure like 'medicare%' and age between 66 and 99 and
                age_end = age + 1 group by all

  - name: int_five_year_counts
    description: >-
      One row per series that should have a complete table and age group of five years or less, with wider ones
      split. See docs/method.md, "Wide age groups".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          finite: [deaths, population]
          sums:
            splitting_keeps_the_totals:
              by: [series_id]
              of: [deaths, population]
              equal: >-
                select series_id, deaths, population from int_age_groups semi join (from int_series where
                wants_complete_table and skip_code is null) using (series_id)
