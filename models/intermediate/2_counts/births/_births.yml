models:
  - name: int_national_infant_figures
    description: >-
      One row per year, sex and population group, with the published national separation factor and share of
      births. See docs/method.md, "Infant mortality".
    config:
      meta:
        expectations:
          keys: [year_to, sex, population_group]
          between:
            separation_factor: [0, 1]
            share_of_births: [0, 1]
          row_count: select 3 * count(distinct (year_to, population_group)) from int_series_keys

  - name: int_births
    description: >-
      One row per series with births, supplied or split from those of both sexes. See docs/method.md, "Infant
      mortality".
    config:
      meta:
        expectations:
          keys: [series_id]
          positive: [births]
          sums:
            supplied_births_pass_unchanged:
              by: [series_id]
              of: [births]
              where: births_source = 'supplied'
              equal: >-
                select series_id, arg_max(value, measure = 'linked_births') as births from int_counts where measure
                in ('births', 'linked_births') group by series_id having births > 0

  - name: int_births_at_risk
    description: >-
      One row per series, with the births among which its infant deaths fall: this year's and last year's,
      weighted by the separation factor. See docs/method.md, "Infant mortality", and {{ doc('technical_notes') }},
      "Calculation of q_x at age 0".
    config:
      meta:
        expectations:
          keys: [series_id]
          between:
            separation_factor: [0, 1]
          holds:
            they_lie_between_the_two_years: >-
              births_at_risk between least(births, previous_births) - 1e-6 and greatest(births,
              previous_births) + 1e-6
          sums:
            births_in_equal_births_out:
              by: [series_id]
              of: [births]
              where: has_births
              equal: >-
                select series_id, births from int_births semi join int_births_at_risk using (series_id)
