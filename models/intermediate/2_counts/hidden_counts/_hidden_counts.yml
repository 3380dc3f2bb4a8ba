models:
  - name: int_expected_counts
    description: >-
      One row per cell that bears on a hidden one, with what the standard schedule would put in it. See
      docs/method.md, "Hidden counts".
    config:
      meta:
        expectations:
          keys: [cell_id]
          finite: [expected]
          positive: [expected]
          may_be_empty: true

  - name: int_hidden_cells
    description: >-
      One row per suppressed or absent count, with an estimate that meets every known total. See
      docs/method.md, "Hidden counts".
    config:
      meta:
        expectations:
          keys: [cell_id]
          finite: [value, variance]
          row_count: >-
            select count(*) from int_cells inner join int_sources using (source_id) where not is_known and
            measure != 'population'
          holds:
            a_count_keeps_within_its_bounds: value between lower - 1e-6 and upper + 1e-6

  - name: int_total_faults
    description: >-
      One row per file whose totals contradict finer counts. Any row stops the build. See docs/method.md,
      "Sources".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_missing_sources
    description: >-
      One row per source with no deaths at all among so many old people that they must be missing. See
      docs/method.md, "Sources".
    config:
      meta:
        expectations:
          keys: [source_id]
          may_be_empty: true
          holds:
            no_death_is_set_aside: source_id not in (select source_id from int_cells where lower > 0)

  - name: int_filled_counts
    description: >-
      One row per source of deaths, births or Medicare counts and age group, with hidden cells filled. See
      docs/method.md, "Hidden counts".
    config:
      tags: [method]
      meta:
        expectations:
          keys: [source_id, age]
          finite: [value]
          between:
            value: [0, null]
          may_be_empty: true
          sums:
            a_group_holds_the_counts_of_its_ages:
              by: [source_id, age]
              of: [value]
              equal: >-
                select own.source_id, own.age, parts.value from int_filled_counts as own inner join (select
                source_id, age, coalesce(value, int_cells.lower) as value from int_cells left join
                int_hidden_cells using (cell_id)) as parts using (source_id) where parts.age >= own.age and
                parts.age < own.age_end
            no_age_is_lost:
              by: [source_id, series_id]
              of: [age_end - age]
              where: >-
                age >= 0 and measure = 'deaths' and source_id in (select source_id from int_cells where age
                >= 0 and is_known group by all having sum(age_end - age) = 200)
              equal: >-
                select source_id, series_id, 200 from int_sources where measure = 'deaths' and source_id not
                in (select source_id from int_missing_sources) and source_id in (select source_id from
                int_cells where age >= 0 and is_known group by all having sum(age_end - age) = 200)
