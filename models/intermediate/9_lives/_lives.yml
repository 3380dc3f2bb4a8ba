models:
  - name: int_band_deaths
    description: >-
      One row per series, cause and age group, with deaths that may be published. See docs/lives.md, "Under protection".
    config: {meta: {expectations: {keys: [series_id, cause_list, cause, age], finite: [deaths, variance], positive: [population]}}}

  - name: int_cause_patterns
    description: >-
      One row per series and cause, against its parent's rates. See docs/lives.md, "Unusual causes".
    config: {meta: {expectations: {keys: [series_id, cause_list, cause], finite: [ratio_to_expected]}}}

  - name: int_standing_tables
    description: >-
      One row per series, with the table that turns its deaths into years. See docs/lives.md, "Under protection".
    config: {meta: {expectations: {keys: [series_id], not_null: [table_id]}}}

  - name: int_reductions
    description: >-
      One row per series and cut in a cause. See docs/lives.md, "Scenarios".
    config: {meta: {expectations: {keys: [series_id, cause_list, cause, reduction], unique: false, finite_or_null: [years_gained]}}}

  - name: int_modelled_bands
    description: >-
      One row per modelled table and age group, with its fitted deaths. See docs/lives.md, "Modelled rates".
    config: {meta: {expectations: {keys: [series_id, age], finite: [deaths, own_variance, shared_error]}}}

  - name: int_modelled_rates
    description: >-
      One row per modelled table and rate. See docs/lives.md, "Modelled rates".
    config: {meta: {expectations: {keys: [series_id, measure], finite: [value, error]}}}
