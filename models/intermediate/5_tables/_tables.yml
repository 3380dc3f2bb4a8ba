models:
  - name: int_chiang_variances
    description: >-
      One row per complete table and age from 0 to 100, with Chiang's variance of q and the deaths that it
      rests on. See docs/method.md, "Columns and standard errors", and {{ doc('technical_notes') }}, "Variances
      and standard errors of probability of dying and life expectancy".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select count(*) from int_death_rates where status = 'ok' and age <= 100
          sums:
            exact_counts_have_the_binomial_variance:
              by: [table_id, age]
              of: [var_qx * deaths_behind]
              where: >-
                deaths_behind > 0 and table_id in (select table_id from int_death_rates where brass_variance
                is null and status = 'ok' and series_id not in (select series_id from int_age_groups where
                variance > 0))
              equal: >-
                select table_id, age, qx * qx * (1 - qx) from int_death_rates semi join (from
                int_chiang_variances where deaths_behind > 0) using (table_id, age) where brass_variance is
                null and series_id not in (select series_id from int_age_groups where variance > 0)

  - name: int_complete_tables
    description: |
      One row per complete table and age from 0 to 100+, with every column and its standard error. f is the
      separation factor, and Var q comes from [int_chiang_variances](#!/model/model.lifetab.int_chiang_variances).

          l(0) = 100,000    d(x) = l(x) q(x)    l(x+1) = l(x) - d(x)
          L(x) = l(x) - d(x) / 2    L(0) = f l(0) + (1 - f) l(1)    L(100+) = L(100) + ... + L(120)
          T(x) = the sum of L from x up    e(x) = T(x) / l(x)
          Var e(x) = (the sum from x to 99 of l(y)² (1/2 + e(y+1))² Var q(y), plus a term for 100+) / l(x)²

      See docs/method.md, "Columns and standard errors", docs/method.md, "Conventions", and
      {{ doc('technical_notes') }}, "Calculation of remaining life table functions for all groups".
    columns:
      - {name: table_id, description: The series and the type of table.}
      - {name: age, description: "Age in years; of an age group, the first."}
      - {name: age_width, description: 1; null for 100+.}
      - {name: qx, description: "q(x), the probability of dying within the year."}
      - {name: lx, description: "l(x), the number alive at exact age x."}
      - {name: dx, description: "d(x), the number who die before the next age."}
      - {name: person_years, description: "L(x), the years lived at this age."}
      - {name: person_years_above, description: "T(x), the years lived from this age on."}
      - {name: ex, description: "e(x), life expectancy."}
      - {name: se_qx, description: "Standard error of q; at 100+, of the death rate."}
      - {name: se_ex, description: Standard error of e.}
      - {name: deaths, description: The deaths that this age rests on. They are never published.}
      - {name: vital_rate, description: "MV(x), deaths over population."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [table_id, age]
          row_count: select count(*) from int_chiang_variances
          sums:
            deaths_sum_to_the_radix:
              by: [table_id]
              of: [dx]
              equal: select table_id, 100000 from int_death_rates where status = 'ok' and age = 0
            q_passes_unchanged:
              copied: true
              by: [table_id, age]
              of: [qx]
              where: age < 100
              equal: select table_id, age, qx from int_death_rates where status = 'ok' and age < 100
            the_errors_are_chiangs:
              copied: true
              by: [table_id, age]
              of: [se_qx]
              where: age < 100
              equal: select table_id, age, sqrt(var_qx) from int_chiang_variances where age < 100

  - name: int_abridged_tables
    description: >-
      One row per abridged table that the plan does not skip. Its columns are lists by age inside
      `life_table`, with a `status`; `int_table_rows` unnests them. See docs/small-areas.md, "Abridged
      tables".
    config:
      meta:
        expectations:
          keys: [table_id]
          row_count: >-
            select count(*) from int_table_plan where table_type = 'abridged' and skip_code is null
          holds:
            deaths_sum_to_the_radix: >-
              life_table.status != 'ok' or abs(list_sum(life_table.dx) - 100000) < 1e-6
            the_table_is_of_its_series: starts_with(table_id, series_id)
          sums:
            the_table_gives_the_observed_rates_back:
              by: [series_id]
              of:
                - >-
                  list_sum(list_transform(range(2, len(life_table.dx) + 1), lambda i: life_table.dx[i] /
                  life_table.person_years[i]))
              where: life_table.status = 'ok' and parent_rate_ages is null
              equal: >-
                select series_id, deaths / population from int_abridged_counts semi join (from
                int_abridged_tables where life_table.status = 'ok' and parent_rate_ages is null) using
                (series_id) where age > 0

  - name: int_smoothed_tables
    description: >-
      One row per smoothed (TOPALS) table that the plan does not skip, bent from a larger area's complete table or
      from one pooled from like areas. Its columns are lists by age inside `life_table`, with a `status`. See
      docs/small-areas.md, "Smoothed tables".
    config:
      meta:
        expectations:
          keys: [table_id]
          row_count: select count(*) from int_table_plan where is_smoothed and skip_code is null
          holds:
            deaths_sum_to_the_radix: >-
              life_table.status != 'ok' or abs(list_sum(life_table.dx) - 100000) < 1e-6
            the_table_is_of_its_series: starts_with(table_id, series_id)

  - name: int_tables
    description: >-
      One row per planned table, built or withheld, with the columns of its plan and its series. See
      docs/small-areas.md, "Withheld tables".
    config:
      meta:
        expectations:
          keys: [table_id]
          not_null: [is_built, is_preferred]
          row_count: >-
            select count(*) from int_table_plan where table_type != 'corrected' or series_id not in (select
            series_id from int_tables where is_graduated and is_built)
          holds:
            one_built_table_is_preferred: >-
              not is_built or count(*) filter (where is_preferred) over (partition by series_id) = 1
            the_table_is_of_its_series: starts_with(table_id, series_id)

  - name: int_table_rows
    description: >-
      One row per built table and age, for every type alike. `deaths`, which the age rests on, is never
      published. See docs/method.md, "Columns and standard errors".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          # `ages_follow_on` finds a repeated row.
          unique: false
          between:
            qx: [0, 1]
            lx: [0, 100000]
          row_count: >-
            select sum(if(has_single_ages, 101, group_count)) from int_tables left join (select series_id,
            false as is_modelled, count(*) as group_count from int_abridged_counts group by all union all
            select series_id, true, count(*) from int_modelled_counts group by all) using (series_id,
            is_modelled) where is_built
          holds:
            columns_are_finite: >-
              isfinite(qx + lx + dx + person_years + person_years_above + ex + se_qx + se_ex)
            errors_are_not_negative: se_qx >= 0 and se_ex >= 0
            deaths_are_survivors_times_q: abs(dx - lx * qx) <= 1e-9 * lx
            life_expectancy_is_years_over_survivors: >-
              ex > 0 and abs(ex * lx - person_years_above) <= 1e-9 * lx
            everyone_dies_in_the_open_group_and_only_there: (age_width is null) = (qx = 1)
            person_years_lie_between_survivors: >-
              age_width is null or person_years / age_width between (lx - dx) * (1 - 1e-9) and lx * (1 +
              1e-9)
            survivors_never_rise_and_fall_by_the_deaths: >-
              abs(lx - dx - lead(lx, 1, 0) over (partition by hash(table_id, '____' || table_id) order by age))
              <= 1e-9 * lx
            ages_follow_on: >-
              coalesce(lag(age + age_width) over (partition by hash(table_id, '____' || table_id) order by age), 0)
              = age
          sums:
            deaths_sum_to_the_radix:
              by: [table_id]
              of: [dx]
              equal: select table_id, 100000 from int_tables where is_built
            years_lived_sum_to_life_expectancy:
              by: [table_id]
              of: [person_years / 100000]
              equal: select table_id, ex_at_birth from int_tables where is_built
            the_error_at_birth_passes_unchanged:
              by: [table_id]
              of: [se_ex]
              where: age = 0
              equal: select table_id, se_at_birth from int_tables where is_built

  - name: int_official_tables
    description: >-
      One row per official table in the input and age, with its life expectancy. See docs/accuracy.md, "State
      tables".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          sums:
            q_passes_unchanged:
              by: [series_id, age]
              of: [qx]
              equal: select series_id, age, qx from stg_official_tables

  - name: int_expected_errors
    description: >-
      One row per complete or corrected table and age 0 and 65: the half-width of a 90% band for its distance from the
      official life expectancy. See docs/accuracy.md, "Expected error".
    config:
      meta:
        expectations:
          keys: [table_id, age]
          finite: [expected_error]
          positive: [expected_error]
          row_count: select 2 * count(*) from int_table_plan where old_age_method is not null

  - name: int_borrowed_series
    description: >-
      One row per built table and other series whose counts show in it. See docs/cross-checks.md, "The
      checks".
    config:
      meta:
        expectations:
          keys: [table_id, series_id]
          holds:
            the_other_series_is_usable: >-
              series_id is null or series_id in (select series_id from int_series where skip_code is null)

  - name: int_cautions
    description: >-
      One row per built table and reason why its figures need care. See docs/cross-checks.md, "Cautions about
      the input".
    config:
      meta:
        expectations:
          keys: [table_id, kind]
          not_null: [kind, caution]
          unique: false

  - name: int_built_tables
    description: >-
      One row per built table, with its cautions in one text. See docs/cross-checks.md, "Cautions about the
      input".
    config:
      meta:
        expectations:
          keys: [table_id]
          row_count: select count(*) from int_tables where is_built
          holds:
            no_caution_is_lost: >-
              (caution is not null) = (table_id in (select table_id from int_cautions where not is_shared))
            the_table_is_of_its_series: starts_with(table_id, series_id)

  - name: int_corrected_tables
    description: >-
      One row per corrected, smoothed or modelled table whose series has a correction, on the official scale.
      Its columns are lists by age inside `life_table`; `ex` and `se_ex` are at birth. See docs/method.md, "One scale".
    config:
      meta:
        expectations:
          keys: [table_id]
          holds:
            deaths_sum_to_the_radix: not isfinite(life_table.se_ex[1]) or abs(list_sum(life_table.dx) - 100000) < 1e-6
            the_table_is_of_its_series: starts_with(table_id, series_id)
