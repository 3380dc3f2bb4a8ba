models:
  - name: int_table_rows
    description: >
      One row per built table and age, for complete, abridged and smoothed tables alike.
    columns:
      - name: deaths
        description: The deaths that the age rests on; null where it is modelled. Never published.
      - name: vital_rate
        description: Observed deaths over population; null where there is no such rate.
    data_tests:
      - expectations:
          name: expect_int_table_rows
          arguments:
            layer: tables
            keys: [table_id, age]
            between:
              qx: [0, 1]
              lx: [0, 100000]
            holds:
              columns_are_finite: >
                isfinite(qx + lx + dx + person_years + person_years_above + ex + se_qx + se_ex)
              errors_are_not_negative: "se_qx >= 0 and se_ex >= 0"
              deaths_are_survivors_times_q: "abs(dx - lx * qx) <= 1e-9 * lx"
              life_expectancy_is_years_over_survivors: >
                ex > 0 and abs(ex * lx - person_years_above) <= 1e-9 * lx
              everyone_dies_in_the_open_group_and_only_there: "(age_width is null) = (qx = 1)"
              person_years_lie_between_survivors: >
                age_width is null
                or person_years / age_width between (lx - dx) * (1 - 1e-9) and lx * (1 + 1e-9)
              survivors_never_rise_and_fall_by_the_deaths: >
                abs(lx - dx - lead(lx, 1, 0) over (partition by table_id order by age)) <= 1e-9 * lx
            row_count: >
              select coalesce(sum(if(tables.table_type = 'abridged', grids.group_count, 101)), 0)
              from {{ ref('int_tables') }} as tables
              left join (
              select series_id, count(*) as group_count
              from {{ ref('int_abridged_counts') }} group by series_id
              ) as grids using (series_id)
              where tables.is_built
