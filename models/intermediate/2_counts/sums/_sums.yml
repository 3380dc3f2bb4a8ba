models:
  - name: int_memberships
    description: >-
      One row per summed series and member of it, with the step in which it is summed. See docs/method.md,
      "Sums".
    config:
      meta:
        expectations:
          keys: [step, series_id, member_series_id]
          holds:
            a_sum_has_all_its_members: count(*) over (partition by step, series_id) >= member_count

  - name: int_series_keys
    description: One row per series that a file names or a sum makes. See docs/method.md, "Sums".
    config:
      meta:
        expectations:
          keys: [series_id]
          not_empty_if: from int_memberships
          holds:
            the_id_holds_the_keys: >-
              ends_with(series_id, concat_ws('_', year_to, area_key, sex, population_group))

  - name: int_populations
    description: >-
      One row per series, edition and age group of population, supplied or summed over sexes and areas. See
      docs/method.md, "Sums".
    config:
      meta:
        expectations:
          keys: [series_id, edition, age]
          finite: [value]
          sums:
            a_lone_source_passes_unchanged:
              copied: true
              by: [series_id, measure, age]
              of: [value]
              among: >-
                series_id in (select series_id from int_sources anti join int_memberships using (series_id) where
                measure = 'population' and is_by_age group by all having count(*) = count(distinct edition))
              equal: select series_id, measure, age, value from int_population_cells
            parts_sum_to_their_whole:
              by: [series_id, measure, edition]
              of: [value]
              among: >-
                (series_id, measure, edition) in (select (series_id, measure, edition) from int_populations anti
                join int_sources using (series_id) where age >= 0 and measure != 'separation_factor' and series_id
                in (select series_id from int_memberships where step != 'periods' group by all having count(distinct
                step) = 1 and not bool_or(step = 'sexes' and member_series_id in (select series_id from
                int_memberships))) group by series_id, measure, edition having sum(age_end - age) in (1, 200))
              equal: >-
                select sums.series_id, measure, edition, value from int_memberships as sums inner join
                int_populations as parts on sums.member_series_id = parts.series_id where step != 'periods'

  - name: int_summed_counts
    description: |
      One row per measure, series, month, cause, edition and age group: the counts of its best release, or the sum of its
      sexes or areas. Populations by age take the same steps in int_populations.

          value = sum of the members' values, in the age groups that they share

      See docs/method.md, "Sums".
    columns:
      - {name: series_id, description: "The period, area, sex and population group."}
      - {name: measure, description: "What is counted, such as deaths or births."}
      - {name: month, description: "1 to 12, or 0 for the whole period."}
      - {name: cause_list, description: "The list of causes; `all` for all causes."}
      - {name: cause, description: "The cause; `all` for all causes."}
      - {name: is_by_age, description: "False for a count of all ages together."}
      - {name: edition, description: "The race basis and, of a month, the release. Different editions are never added."}
      - {name: age, description: "The first age; -1 for age not stated, and for all ages."}
      - {name: age_end, description: "The age at which the next group starts; 200 for the open one."}
      - {name: value, description: "The count, with its estimates."}
      - {name: lower, description: "The least that it can be."}
      - {name: upper, description: "The most that it can be."}
      - {name: imputed, description: "The part of it that is estimated."}
      - {name: variance, description: "The variance of that part."}
      - {name: race_basis, description: "Single or bridged race, if stated."}
      - {name: vintage, description: "A population's Census vintage."}
      - {name: data_as_of, description: "The date of a provisional count."}
      - {name: is_provisional, description: "Some of it is provisional."}
      - {name: is_partial, description: "It covers part of its month, or a member lacks these ages."}
      - {name: is_stale, description: "The population is an earlier year's."}
      - {name: is_other_vintage, description: "Its vintage is not its year's."}
      - {name: is_civilian, description: "It leaves out the armed forces."}
      - {name: is_survey, description: "It is from a survey."}
      - {name: is_borrowed, description: "Its vintage is not that of the oldest ages."}
      - {name: is_split, description: "It was split from a wider age group."}
      - {name: is_summed, description: "It is a sum of other series."}
      - {name: cell_key, description: "Of a protected count, the key that its noise is drawn from."}
      - {name: file_and_line, description: "Where it was read: the file_id times 2^32, plus the line."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id, measure, month, cause_list, cause, is_by_age, edition, age]
          finite: [value]
          sums:
            a_lone_source_passes_unchanged:
              copied: true
              by: [series_id, measure, month, age]
              of: [value]
              among: >-
                series_id in (select series_id from int_sources anti join int_memberships using (series_id) group by
                all having count(*) = count(distinct (measure, month, cause_list, is_by_age, edition, cause)))
              equal: select series_id, measure, month, age, value from int_filled_counts
            parts_sum_to_their_whole:
              by: [series_id, measure, month, cause_list, is_by_age, edition]
              of: [value]
              among: >-
                (series_id, measure, month, cause_list, is_by_age, edition) in (select (series_id, measure, month,
                cause_list, is_by_age, edition) from int_summed_counts anti join int_sources using (series_id) where
                age_end > 0 and series_id in (select series_id from int_memberships where step != 'periods' group by
                all having count(distinct step) = 1 and not bool_or(step = 'sexes' and member_series_id in (select
                series_id from int_memberships))) group by series_id, measure, month, cause_list, is_by_age, edition
                having cause_list != 'all' or sum(age_end - age) in (1, 200, 201))
              equal: >-
                select sums.series_id, measure, month, cause_list, is_by_age, edition, value from int_memberships as
                sums inner join int_summed_counts as parts on sums.member_series_id = parts.series_id where step !=
                'periods'

  - name: int_population_vintages
    description: >-
      One row per series, race basis and age group of population, from the best Census vintage for those ages.
      See docs/method.md, "Population".
    config:
      meta:
        expectations:
          keys: [series_id, edition, age]
          finite: [value]
          sums:
            a_lone_vintage_passes_unchanged:
              copied: true
              by: [series_id, age]
              of: [value]
              where: >-
                edition = 'any' and series_id in (select series_id from int_populations group by all having
                count(distinct edition) = 1)
              equal: >-
                select series_id, age, value from int_populations semi join (from int_series_keys where
                population_group = 'all') using (series_id) where series_id in (select series_id from
                int_populations group by all having count(distinct edition) = 1)

  - name: int_period_counts
    description: >-
      One row per measure, series, cause, race basis and age group, with years summed to pooled periods. See
      docs/method.md, "Sums".
    config:
      meta:
        expectations:
          keys: [series_id, measure, cause_list, cause, is_by_age, edition, age]
          sums:
            a_single_year_passes_unchanged:
              copied: true
              by: [series_id, measure, age]
              of: [value]
              among: series_id not in (select series_id from int_memberships where step = 'periods')
              equal: >-
                select series_id, measure, age, value from (from int_summed_counts union all by name from
                int_projected_years union all by name from int_population_vintages anti join int_projected_years
                using (series_id, edition, age)) where month = 0
            years_sum_to_their_period:
              by: [series_id, measure, month, cause_list, is_by_age, edition]
              of: [value]
              among: >-
                (series_id, measure, month, cause_list, is_by_age, edition) in (select (series_id, measure, month,
                cause_list, is_by_age, edition) from int_period_counts anti join int_sources using (series_id) where
                age_end > 0 and series_id in (select series_id from int_memberships group by all having
                bool_and(step = 'periods')) group by series_id, measure, month, cause_list, is_by_age, edition
                having cause_list != 'all' or sum(age_end - age) in (1, 200, 201))
              equal: >-
                select sums.series_id, measure, month, cause_list, is_by_age, edition, value from int_memberships as
                sums inner join int_period_counts as parts on sums.member_series_id = parts.series_id where step =
                'periods'

  - name: int_race_bases
    description: >-
      One row per series of a population group and race basis, with the basis that is used. See
      docs/method.md, "Sources".
    config:
      meta:
        expectations:
          keys: [series_id, edition]
          holds:
            one_basis_is_chosen: count_if(is_chosen) over (partition by series_id) = 1

  - name: int_counts
    description: >-
      One row per measure, series and age group, before any factor is applied. See docs/method.md, "Counts".
    config:
      meta:
        expectations:
          keys: [series_id, measure, age]
          not_empty_if: from int_period_counts where cause_list = 'all' and is_by_age
          finite: [value, imputed]
          between:
            value: [0, null]
          holds:
            imputed_is_part_of_the_count: imputed <= value + 1e-6
          sums:
            the_chosen_counts_pass_unchanged:
              copied: true
              by: [series_id, measure, age]
              of: [value]
              among: measure in ('deaths', 'population')
              equal: >-
                select series_id, measure, age, value from (from (from int_period_counts where cause_list = 'all' and
                is_by_age union all by name from int_carried_populations) anti join int_borrowed_infants using
                (series_id, measure, edition, age) union all by name from int_borrowed_infants) where edition = 'any'
                or (series_id, edition) in (select (series_id, edition) from int_race_bases where is_chosen)

  - name: int_projected_years
    description: >-
      One row per population that repeats an earlier year's, as projected. See docs/method.md, "Population".
    config:
      meta:
        expectations:
          keys: [series_id, edition, age]
          finite: [value]
          between: {value: [0, null], later_weight: [0, 1]}

  - name: int_marked_series
    description: >-
      One row per series and subject that rests on a synthetic or protected file. See docs/inputs.md, "Synthetic data".
    config:
      meta:
        expectations:
          keys: [subject, series_id]
          not_empty_if: from (from stg_counts where month = 0) semi join (from stg_files where is_synthetic) using (file_id)

  - name: int_ancestors
    description: >-
      One row per series and area that holds it. See docs/lives.md, "Indicators".
    config: {meta: {expectations: {keys: [series_id, distance]}}}
