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

  - name: int_hidden_cells
    description: |
      One row per suppressed or absent count, of a year or a month and of all causes or one, with its estimate.

          expected = the standard schedule's deaths in the cell's population × the level of its source
          mean = expected × (deaths + w) / (expected + w), both summed over that age of all its peers
          value = E[Poisson(mean), given that it lies from lower to upper], then fitted to the totals

      w is 10 for all causes and 1 for one cause. See docs/method.md, "Hidden counts".
    columns:
      - {name: cell_id, description: "The row of int_cells."}
      - {name: value, description: "The estimate."}
      - {name: lower, description: "The least that the totals leave it."}
      - {name: upper, description: "The most that they leave it."}
      - {name: variance, description: "That of the Poisson count within its bounds."}
      - {name: is_settled, description: "The totals fix it, or fix a narrow age group that holds it."}
    config:
      tags: [method]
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

  - name: int_filled_counts
    description: >-
      One row per source and age group, with hidden cells filled. See docs/method.md, "Hidden counts".
    config:
      meta:
        expectations:
          keys: [source_id, age]
          finite: [value]
          between:
            value: [0, null]
          sums:
            a_source_with_every_age_keeps_its_counts:
              by: [source_id]
              of: [value]
              among: >-
                source_id in (select source_id from int_cells where age_end > 0 group by all having sum(age_end -
                age) >= 200)
              equal: >-
                select source_id, coalesce(value, int_cells.lower) from int_cells left join int_hidden_cells using
                (cell_id) semi join (from int_sources where measure != 'population' or not is_by_age) using
                (source_id)
