models:
  - name: int_usable_counts
    description: >-
      One row per count that can be used, of a year or month and of all causes or one, with its release. Partial
      years, and civilians of military age, are set aside. See docs/method.md, "Sources".
    config:
      meta:
        expectations:
          sums:
            counts_in_equal_counts_out:
              copied: true
              by: [measure, series_id, age]
              of: [lower]
              where: is_by_age and not is_civilian and not is_partial and age_end > 0 and status = 'exact'
              equal: >-
                select measure, series_id, age, lower from (from stg_counts union all by name from int_group_sums)
                where not is_partial and universe is distinct from 'civilian' and age_end > 0
                and status = 'exact' and not (is_of_months is true and series_id in (from int_needless_month_sums))

  - name: int_needless_month_sums
    description: >-
      One row per series whose months are not added up, because yearly files give it in ages as fine. See
      docs/method.md, "Sources".
    config:
      meta:
        expectations:
          keys: [series_id]
          holds:
            it_has_months: series_id in (select staged.series_id from stg_counts as staged where staged.is_of_months)

  - name: int_overruled_databases
    description: >-
      One row per release and database that contradicts a better one. See docs/method.md, "Sources".
    config:
      meta:
        expectations:
          keys: [release_id, source_rank]
          holds:
            the_best_database_is_never_overruled: >-
              source_rank > (select min(usable.source_rank) from int_usable_counts as usable where
              usable.release_id = int_overruled_databases.release_id)

  - name: int_observations
    description: >-
      One row per source and age interval: the counts that are reconciled together, with repeats merged. See
      docs/method.md, "Sources".
    config:
      meta:
        expectations:
          keys: [source_id, age, age_end]
          sums:
            each_count_is_kept_once:
              copied: true
              by: [measure, series_id, age]
              of: [lower]
              where: database_rank = 0
              equal: >-
                select measure, series_id, age, max(lower) from int_usable_counts anti join
                int_overruled_databases using (release_id, source_rank) group by release_id, measure,
                series_id, age, age_end

  - name: int_sources
    description: >-
      One row per source: one measure, month and cause of one series, from one release. See docs/method.md,
      "Sources".
    config:
      meta:
        expectations:
          keys: [source_id]
          sums:
            each_source_keeps_its_series:
              by: [source_id, measure, series_id, sex]
              of: ["1"]
              where: cause_list = 'all'
              equal: select distinct source_id, measure, series_id, sex, 1 from int_observations where cause_list = 'all'

  - name: int_cells
    description: |
      One row per source and finest age interval, with the bounds of its count. A source is the counts of one measure,
      series, month and cause in one release, from however many files.

          lower = the highest lower bound that a file gives
          upper = the lowest upper bound; a suppressed count is 1 to 9

      See docs/method.md, "Sources".
    columns:
      - {name: cell_id, description: "The key of the row."}
      - {name: source_id, description: "The row of int_sources that says what is counted."}
      - {name: age, description: "The first age; -1 for age not stated, and for all ages."}
      - {name: age_end, description: "The age at which the next group starts; 200 for the open one."}
      - {name: cell_key, description: "Of a protected count, the key that its noise is drawn from."}
      - {name: file_and_line, description: "Where it was read: the file_id times 2^32, plus the line."}
      - {name: is_observed, description: "A file has a row for these very ages."}
      - {name: is_civilian, description: "A population without the armed forces."}
      - {name: is_assumed_zero, description: "Deaths of unstated age, of which no file speaks."}
      - {name: lower, description: "The least that the count can be."}
      - {name: upper, description: "The most that it can be."}
      - {name: is_known, description: "The bounds are equal."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [source_id, age]
          holds:
            cells_do_not_overlap: age_end <= lead(age, 1, 200) over (partition by source_id order by age)
          sums:
            a_cell_has_the_count_that_was_observed:
              by: [source_id, age, age_end]
              of: [lower]
              equal: >-
                select source_id, age, age_end, lower from int_observations semi join int_cells using
                (source_id, age, age_end)

  - name: int_cell_totals
    description: >-
      One row per total and unknown cell inside it, with what the total leaves once the known cells are taken
      off. See docs/method.md, "Hidden counts".
    config:
      meta:
        expectations:
          keys: [total_id, cell_id]
          holds:
            only_unknown_cells_are_fitted: >-
              cell_id is null or cell_id in (select cell_id from int_cells where not is_known)

  - name: int_population_cells
    description: >-
      One row per source of population and age group, with missing ages interpolated. See docs/method.md,
      "Population", and {{ doc('technical_notes') }}, "Census population data".
    config:
      meta:
        expectations:
          keys: [source_id, age]
          finite: [value]
          between:
            value: [0, null]
          sums:
            known_people_are_kept:
              copied: true
              by: [source_id, age]
              of: [value - imputed]
              where: imputed = 0 and source_id not in (select source_id from int_cells where not is_known)
              equal: >-
                select own.source_id, own.age, parts.lower from int_population_cells as own inner join
                int_cells as parts using (source_id) where parts.age >= own.age and parts.age < own.age_end
                and own.imputed = 0 and own.source_id not in (select source_id from int_cells where not
                is_known)
            no_age_is_lost:
              by: [source_id, series_id]
              of: [age_end - age]
              where: >-
                age >= 0 and measure = 'population' and source_id in (select source_id from int_cells where
                age >= 0 and is_known group by all having sum(age_end - age) = 200)
              equal: >-
                select source_id, series_id, 200 from int_sources where measure = 'population' and is_by_age and source_id
                in (select source_id from int_cells where age >= 0 and is_known group by all having
                sum(age_end - age) = 200)

  - name: int_group_sums
    description: >-
      One row per count of all groups together that is summed from the groups. See docs/method.md, "Sums".
    config:
      meta:
        expectations:
          keys: [measure, series_id, vintage, universe, is_provisional, data_as_of, race_basis, age, age_end]
          holds:
            the_bounds_are_in_order: lower <= upper

  - name: int_small_counts
    description: >-
      One row that says whether files of counts that are not public hold or imply a count of 1 to 9. See
      docs/disclosure.md, "Which builds are protected".
    config: {meta: {expectations: {not_null: [has_small_count], row_count: select 1}}}

  - name: int_protected_files
    description: >-
      One row per input file, with whether it is confidential and whether its counts are protected. See
      docs/disclosure.md, "Which builds are protected".
    config:
      meta:
        expectations:
          keys: [file_id]
          not_null: [is_confidential, is_protected]
          row_count: select count(*) from stg_files
