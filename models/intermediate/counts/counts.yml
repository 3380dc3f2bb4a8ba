models:
  - name: int_observations
    description: >
      One row per unit and age interval: the counts that can be reconciled, with repeats merged.

  - name: int_units
    description: >
      One row per measure, series, release and edition (Census vintage and race basis), and one
      more for each source that contradicts a better one.

  - name: int_cells
    description: One row per unit and finest age interval, with its bounds.

  - name: int_cell_totals
    description: >
      One row per total and unknown cell inside it, with what the total leaves for its unknown
      cells once the known ones are taken off.

  - name: int_expected_counts
    description: One row per cell that bears on a hidden one, with its standard count.

  - name: int_hidden_cells
    description: One row per suppressed or absent count, with its estimate.

  - name: int_input_faults
    description: One row per file whose totals contradict finer counts. Any row stops the build.
    data_tests: [no_faults]

  - name: int_memberships
    description: One row per summed series and member, with the step in which it is summed.

  - name: int_populations
    description: One row per series, edition and age group of population, supplied or summed.

  - name: int_events
    description: >
      One row per measure, series and age group of deaths, births and Medicare counts, supplied
      or summed.

  - name: int_period_counts
    description: One row per measure, series, race basis and age group, pooled periods included.

  - name: int_race_bases
    description: One row per series that has deaths on a race basis, with the basis that is used.

  - name: int_counts
    description: One row per measure, series and age group, before any factor is applied.
    data_tests:
      - expectations:
          name: expect_int_counts
          arguments:
            layer: counts
            keys: [series_id, measure, age]
            not_empty_if: "from {{ ref('int_events') }}"
            finite: [value, imputed]
            between:
              value: [0, null]
            holds:
              imputed_is_part_of_the_count: "imputed <= value + 1e-6"

  - name: int_series_keys
    description: One row per period, area, sex and population group that is named or summed.

  - name: int_deaths_adjusted
    description: >
      One row per series and age group: deaths after the unknown-age factor and the
      classification ratio.

  - name: int_age_groups
    description: One row per series and age group in which both deaths and population are known.

  - name: int_counted_series
    description: One row per series that could have a table, with the reason if its counts allow none.
    data_tests:
      - expectations:
          name: expect_int_counted_series
          arguments:
            layer: counts
            keys: [series_id]
            not_empty_if: "from {{ ref('int_counts') }} where measure = 'deaths'"
            holds:
              usable_series_has_counts: >-
                skip_reason is not null
                or (isfinite(deaths + person_years) and deaths >= 0 and person_years > 0)

  - name: int_abridged_counts
    description: One row per usable series and age group of its abridged table.
    data_tests:
      - expectations:
          name: expect_int_abridged_counts
          arguments:
            layer: counts
            keys: [series_id, age]
            not_empty_if: "from {{ ref('int_series') }} where skip_reason is null"
            finite: [deaths, population]
            between:
              deaths: [0, null]
              population: [0, null]
