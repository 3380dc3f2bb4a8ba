models:
  - name: int_carried_populations
    description: >-
      One row per pooled series, race basis and age group whose population was completed by carrying one year.
      See docs/counties.md, "Populations that are nearly there".
    config:
      meta:
        expectations:
          keys: [series_id, edition, age]
          finite: [value]
          holds:
            the_carried_year_is_part_of_the_count: imputed between 0 and value + 1e-6
          sums:
            counties_that_are_held_sum_to_their_state:
              by: ["regexp_replace(series_id, '_(\\d\\d)\\d[^_]*_', '_\\1_')", edition, age]
              of: [value]
              where: is_held and not is_summed and regexp_matches(series_id, '^[^_]+_\d{5}')
              equal: >-
                select series_id, edition, held.age, value from (select distinct regexp_replace(series_id,
                '_(\d\d)\d[^_]*_', '_\1_') as series_id, edition, age, age_end from int_carried_populations
                where is_held and not is_summed and regexp_matches(series_id, '^[^_]+_\d{5}')) as held inner
                join int_period_counts as states using (series_id, edition) where measure = 'population' and
                states.age >= held.age and states.age < held.age_end

  - name: int_borrowed_infants
    description: >-
      One row per series whose deaths start at age 1, and population or infant deaths that were supplied for it.
      See docs/counties.md, "Populations that are nearly there".
    config:
      meta:
        expectations:
          keys: [series_id, measure, edition, age]
          finite: [value, variance]
          sums:
            a_split_keeps_the_children:
              by: [series_id, edition]
              of: [value]
              where: measure = 'population'
              equal: >-
                select series_id, edition, value from (from int_period_counts union all by name from
                int_carried_populations) semi join int_borrowed_infants using (series_id, edition, measure)
                where measure = 'population' and age_end <= 5
