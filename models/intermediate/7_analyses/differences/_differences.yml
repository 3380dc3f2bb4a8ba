models:
  - name: int_table_pairs
    description: >-
      One row per pair of tables that is compared, with whether it is comparable. See docs/decomposition.md,
      "Pairs in the marts".
    config:
      meta:
        expectations:
          keys: [from_table_id, to_table_id]
          holds:
            like_is_compared_with_like: >-
              (ends_with(from_table_id, table_type) or is_preferred or comparison = 'area') and from_table_id != to_table_id

  - name: int_arriaga_by_age
    description: >-
      One row per decomposed pair and shared age group: the years that it adds to the difference at birth, by
      Arriaga's method. See docs/decomposition.md, "Method".
    config:
      meta:
        expectations:
          keys: [from_table_id, to_table_id, age]
          finite: [contribution]
          sums:
            ages_sum_to_the_difference:
              by: [from_table_id, to_table_id]
              of: [contribution]
              equal: >-
                select from_table_id, to_table_id, two.ex_at_birth - one.ex_at_birth from int_table_pairs as
                pairs inner join int_built_tables as one on from_table_id = one.table_id inner join
                int_built_tables as two on to_table_id = two.table_id where pairs.is_decomposed
          holds:
            ages_start_at_birth: min(age) over (partition by from_table_id, to_table_id) = 0
