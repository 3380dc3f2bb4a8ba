models:
  - name: int_low_counts
    description: One row per table and age that rests on fewer deaths than min_count.

  - name: int_series_sums
    description: One row per sum of series and member of it. Empty unless disclosure is strict.

  - name: int_published_tables
    description: One row per built table, with whether strict disclosure restricts it.
