models:
  - name: int_table_adjustments
    description: >
      One row per built table and thing imputed or assumed for it. `age` is null where it
      concerns the whole table, and `detail` never holds a count.
