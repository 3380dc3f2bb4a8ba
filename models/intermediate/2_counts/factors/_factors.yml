models:
  - name: int_deaths_unknown_age_spread
    description: |
      One row per series and stated age group, with the deaths of unknown age shared out in proportion.

          F = all deaths / deaths of stated age
          deaths = F × the age group's deaths

      See docs/method.md, "Unknown age", and {{ doc('technical_notes') }}, "Adjustments for unknown age".
    columns:
      - &series_id {name: series_id, description: "The period, area, sex and population group."}
      - &age {name: age, description: "Age in years; of an age group, the first."}
      - &age_end {name: age_end, description: The age at which the next group starts; 200 for the open one.}
      - &unknown_age_factor {name: unknown_age_factor, description: "F, the factor for deaths of unknown age."}
      - &noted_factor {name: noted_factor, description: "F for notes; 1 if it would show a hidden count."}
      - {name: deaths, description: "Deaths, times F."}
      - &variance {name: variance, description: "The variance that estimating hidden counts adds to `deaths`."}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id, age]
          sums:
            deaths_in_equal_deaths_out:
              by: [series_id]
              of: [deaths]
              equal: >-
                select series_id, sum(value) from int_table_counts where measure = 'deaths' group by all having
                sum(value) filter (where age >= 0) > 0
            every_age_has_the_same_factor:
              copied: true
              by: [series_id, age]
              of: [deaths / unknown_age_factor]
              equal: select series_id, age, value from int_table_counts where measure = 'deaths' and age >= 0

  - name: int_deaths_misclassification
    description: |
      One row per series and age group, with deaths corrected for misreported race and Hispanic origin. Deaths under
      age 1, and those of all groups together, stay as they are.

          deaths = classification ratio of the group, sex and age × deaths

      See docs/method.md, "Misclassification", and the [ratios](#!/seed/seed.lifetab.classification_ratios).
    columns:
      - *series_id
      - *age
      - *age_end
      - *unknown_age_factor
      - *noted_factor
      - {name: deaths, description: "Deaths, times F and the ratio."}
      - *variance
      - {name: classification_ratio, description: Null where none applies.}
    config:
      tags: [method]
      meta:
        expectations:
          keys: [series_id, age]
          positive: [classification_ratio]
          sums:
            only_the_ratio_changes_deaths:
              copied: true
              by: [series_id, age]
              of: ["deaths / coalesce(classification_ratio, 1)"]
              equal: select series_id, age, deaths from int_deaths_unknown_age_spread

  - name: int_deaths_adjusted
    description: >-
      One row per series and age group: deaths after both factors, with infant deaths from the linked file
      where it is given. See docs/method.md, "Misclassification".
    config:
      meta:
        expectations:
          keys: [series_id, age]
          sums:
            deaths_in_equal_deaths_out:
              copied: true
              by: [series_id, age]
              of: [deaths]
              equal: >-
                select series_id, age, deaths from int_deaths_misclassification anti join (from
                int_deaths_adjusted where is_linked) using (series_id, age) union all select series_id, age,
                value from int_table_counts semi join (from int_deaths_adjusted where is_linked) using (series_id,
                age) where measure = 'linked_infant_deaths'
