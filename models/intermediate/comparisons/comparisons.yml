models:
  - name: int_table_pairs
    description: One row per pair of tables that is compared, with whether it is comparable.

  - name: int_age_contributions
    description: >-
      One row per decomposed pair and shared age group, with its years and its years per unit of
      death rate.
