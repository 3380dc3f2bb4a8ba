models:
  - name: int_cause_deaths
    description: >-
      One row per series, list of causes, age group and cause with deaths, supplied or summed, and one with no
      cause for each age group. See docs/decomposition.md, "Method".
    config:
      meta:
        expectations:
          keys: [series_id, cause_list, age, cause]
          may_be_empty: true
          sums:
            parts_sum_to_their_whole:
              by: [series_id, cause_list]
              of: [deaths]
              where: >-
                (series_id, cause_list) in (select (series_id, cause_list) from int_cause_deaths where age =
                0)
              equal: >-
                select sources.series_id, cause_list, cells.deaths from int_cause_sources as sources inner
                join (select * rename (series_id as source_series_id) from int_cause_cells where age >= 0) as
                cells using (source_series_id, cause_list) where (sources.series_id, cause_list) in (select (series_id,
                cause_list) from int_cause_deaths where age = 0)

  - name: int_cause_faults
    description: >-
      One row per file and list whose causes add up to more than all deaths. Any row stops the build. See
      docs/decomposition.md, "Lists of causes".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_cause_shares
    description: >-
      One row per table, list of causes, age group and cause with deaths, and one for the residual. See
      docs/decomposition.md, "Method".
    config:
      meta:
        expectations:
          keys: [table_id, cause_list, age, cause]
          finite: [share]
          between:
            share: [0, 1]
          may_be_empty: true
          holds:
            shares_add_up_to_one: abs(sum(share) over (partition by table_id, cause_list, age) - 1) < 1e-9
            shares_follow_the_deaths: >-
              abs(share * sum(deaths) over (partition by table_id, cause_list, age) - deaths) < 1e-6
