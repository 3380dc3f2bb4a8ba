# Columns that several marts share are described in columns.md.
anchors:
  - &table_id {name: table_id, data_type: varchar, description: "{{ doc('table_id') }}"}
  - &year {name: year, data_type: integer, description: "{{ doc('year') }}"}
  - &period {name: period, data_type: varchar, description: "{{ doc('period') }}"}
  - &area_code {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
  - &area_name {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
  - &area_type {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
  - &sex {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
  - &population_group
    {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
  - &table_type {name: table_type, data_type: varchar, description: "{{ doc('table_type') }}"}
  - &is_preferred {name: is_preferred, data_type: boolean, description: "{{ doc('is_preferred') }}"}
  - &is_provisional
    {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
  - &is_synthetic {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
  - &from_table_id
    {name: from_table_id, data_type: varchar, description: "{{ doc('from_table_id') }}"}
  - &to_table_id {name: to_table_id, data_type: varchar, description: "{{ doc('to_table_id') }}"}
  - &comparison {name: comparison, data_type: varchar, description: "{{ doc('comparison') }}"}
  - &from_year {name: from_year, data_type: integer, description: "{{ doc('from_year') }}"}
  - &from_period {name: from_period, data_type: varchar, description: "{{ doc('from_period') }}"}
  - &from_area_code
    {name: from_area_code, data_type: varchar, description: "{{ doc('from_area_code') }}"}
  - &from_sex {name: from_sex, data_type: varchar, description: "{{ doc('from_sex') }}"}
  - &from_population_group
    {name: from_population_group, data_type: varchar, description: "{{ doc('from_population_group') }}"}
  - &age {name: age, data_type: integer, description: "{{ doc('age') }}"}
  - &age_width {name: age_width, data_type: integer, description: "{{ doc('age_width') }}"}
  - &ex {name: ex, data_type: double, description: "{{ doc('ex') }}"}
  - &se_ex {name: se_ex, data_type: double, description: "{{ doc('se_ex') }}"}
  - &area_level {name: area_level, data_type: integer, description: "{{ doc('area_level') }}"}
  - &from_ex {name: from_ex, data_type: double, description: "{{ doc('from_ex') }}"}
  - &to_ex {name: to_ex, data_type: double, description: "{{ doc('to_ex') }}"}
  - &is_significant
    {name: is_significant, data_type: boolean, description: "{{ doc('is_significant') }}"}
  - &is_comparable
    {name: is_comparable, data_type: boolean, description: "{{ doc('is_comparable') }}"}
  - &incomparable_reason
    {name: incomparable_reason, data_type: varchar, description: "{{ doc('incomparable_reason') }}"}
  - &contribution {name: contribution, data_type: double, description: "{{ doc('contribution') }}"}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}
  - &margin {name: margin, data_type: double, description: "{{ doc('margin') }}"}
  - &grouping {name: grouping, data_type: varchar, description: "{{ doc('grouping') }}"}

models:
  - name: rankings
    description: >-
      One row per ranked table, scope and age (0 and 65). Areas are ranked among those with the same
      area_type, period, sex and group, and the same grouping or else area_level: a preferred table among
      the preferred, and any other among its type. The nation is not ranked.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, rank_scope, age]
          finite: [ex]
          between: {quartile: [1, 4]}
          holds:
            ranks_lie_in_order: 1 <= rank_lower and rank_lower <= rank_upper and rank_upper <= ranked_count
          row_count: >-
            select count(*) + count(*) filter (where parent_area_type != 'nation')
            from life_expectancy inner join areas using (area_type, area_code)
            where area_type != 'nation'
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic,
      {name: rank_scope, data_type: varchar,
       description: "`nation` for all such areas in the build; `parent` for those in the same state
         or other parent area."},
      {name: scope_area_code, data_type: varchar,
       description: "The area within which the rank holds."},
      {name: scope_area_name, data_type: varchar, description: "That area's name."},
      *area_level, *age, *ex, *se_ex,
      {name: rank, data_type: integer,
       description: "1 is the highest life expectancy. Ties share the better rank."},
      {name: ranked_count, data_type: integer, description: "The number of areas ranked."},
      {name: rank_lower, data_type: integer,
       description: "The best rank in a 95% interval that allows for se_ex and expected_error."},
      {name: rank_upper, data_type: integer, description: "The worst rank in that interval."},
      {name: quartile, data_type: integer,
       description: "1 for the quarter with the highest life expectancy, to 4."},
      *caution, *grouping,
    ]

  - name: life_expectancy_changes
    description: >-
      One row per pair of periods and age (0 and 65): each year against the one before and against
      an earlier baseline year, and each pooled period against every earlier one that it does not
      overlap.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, age]
          finite: [change, se_change]
          holds:
            only_comparable_pairs_are_tested: is_comparable = (is_significant is not null)
          not_empty_if: "from int_table_pairs where change_kind is not null"
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic,
      *from_year, *from_period, *from_area_code, *from_sex, *from_population_group,
      {name: is_from_baseline, data_type: boolean,
       description: "The `from` year is the baseline year, whether or not it is also the year
         before."},
      *age, *from_ex, *to_ex,
      {name: change, data_type: double, description: "to_ex minus from_ex, in years."},
      {name: se_change, data_type: double,
       description: "Standard error of the change, from sampling alone."},
      *is_significant, *is_comparable, *incomparable_reason, *caution, *margin,
    ]

  - name: period_comparisons
    description: >-
      One row per pair of periods that do not overlap, both single years or both pooled, of one area,
      sex and group, and both preferred or of one type: the change in life expectancy at birth. Join either table to
      life_expectancy for its keys and its caution.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id]
          finite: [change, margin]
          holds:
            only_comparable_pairs_are_tested: is_comparable = (is_significant is not null)
          not_empty_if: >-
            select 1 from life_expectancy where is_preferred and age = 0 and period = year::varchar
            group by area_type, area_code, sex, population_group having count(*) > 1
    columns: [
      *from_table_id, *to_table_id,
      {name: change, data_type: double, description: "The later life expectancy minus the earlier, in years."},
      *margin, *is_significant, *is_comparable, *incomparable_reason, *is_synthetic, *is_preferred,
    ]

  - name: life_expectancy_gaps
    description: >-
      One row per pair and age (0 and 65): female minus male, and each group minus non-Hispanic
      White.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, age]
          finite: [gap, se_gap]
          not_empty_if: "from int_table_pairs where comparison in ('sex', 'group')"
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic,
      *from_year, *from_period, *from_area_code, *from_sex, *from_population_group, *age, *from_ex,
      *to_ex,
      {name: gap, data_type: double, description: "to_ex minus from_ex, in years."},
      {name: se_gap, data_type: double,
       description: "Standard error of the gap, from sampling alone."},
      *is_significant, *is_comparable, *incomparable_reason, *caution, *margin,
    ]

  - name: gap_changes
    description: >-
      One row per preferred table, kind of gap and earlier period: whether its gap at birth to the other sex,
      to non-Hispanic White people or to the parent area has changed since then.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, comparison, from_period]
          finite: [from_gap, gap, margin]
          may_be_empty: true
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *comparison, *from_year, *from_period,
      {name: from_gap, data_type: double, description: "The gap in the earlier period, in years."},
      {name: gap, data_type: double, description: "The gap in this period, in years."},
      {name: change, data_type: double, description: "gap minus from_gap."},
      *margin, *is_significant, *caution,
    ]

  - name: decomposition_by_age
    description: >-
      One row per pair and age group that its tables share: for the nation and the states, and for
      each smaller area against its parent. A pair's rows add up to its difference in life expectancy at birth.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, age]
          finite: [contribution]
          sums:
            years_pass_unchanged:
              copied: true
              by: [to_table_id]
              of: [contribution, age * contribution]
              equal: >-
                select to_table_id, contribution, age * contribution from int_arriaga_by_age
                where from_table_id in (select table_id from int_disclosure_gate where is_shown)
                and to_table_id in (select table_id from int_disclosure_gate where is_shown)
          not_empty_if: >-
            from int_table_pairs where is_decomposed
            and from_table_id in (select table_id from int_disclosure_gate where is_shown)
            and to_table_id in (select table_id from int_disclosure_gate where is_shown)
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic,
      *from_year, *from_period, *from_area_code, *from_sex, *from_population_group, *is_comparable,
      *age, *age_width, *contribution,
      *caution,
    ]

  - name: area_comparisons
    description: >-
      One row per table and age (0 and 65), against the nearest area that holds its own and has a
      table: a county against its state, and a state against the nation.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, age]
          finite: [difference, se_difference]
          between: {share_of_parent: [0, 1]}
          holds:
            a_verdict_has_the_sign_of_its_difference: >-
              coalesce(verdict in ('no different', if(ex > parent_ex, 'higher', 'lower')), not is_comparable)
          not_empty_if: "from int_table_pairs where comparison = 'area'"
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic,
      {name: parent_table_id, data_type: varchar,
       description: "The table that it is set against; `from_table_id` in the decompositions."},
      {name: parent_area_code, data_type: varchar, description: "That table's area."},
      {name: parent_area_name, data_type: varchar, description: "That area's name."},
      {name: parent_area_type, data_type: varchar, description: "That area's type."},
      {name: share_of_parent, data_type: double,
       description: "The area's share of the parent's population, from 0 to 1."},
      *age, *ex,
      {name: parent_ex, data_type: double, description: "The parent's life expectancy, in years."},
      {name: difference, data_type: double, description: "ex minus parent_ex, in years."},
      {name: se_difference, data_type: double,
       description: "Standard error of the difference. It allows for the overlap, and for
         expected_error."},
      {name: verdict, data_type: varchar,
       description: "`higher` or `lower` if the difference is over 1.96 standard errors, else `no
         different`. Null if the tables are not comparable."},
      {name: compared_count, data_type: integer,
       description: "The areas of this kind, preferred or else of this type, that have a verdict against this parent."},
      {name: different_count, data_type: integer, description: "How many of those are higher or lower."},
      {name: chance_count, data_type: double,
       description: "How many would be by chance alone, if none really differed: one in twenty, and
         fewer of modelled tables."},
      *is_comparable, *incomparable_reason, *caution,
    ]

  - name: inequality
    description: >-
      One row per ordered grouping, period, sex and group: the slope index of inequality in life
      expectancy at birth, and the gap from end to end, from the preferred tables of its regions.
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [grouping, period, sex, population_group]
          finite: [slope_index, se_slope_index]
          holds:
            two_regions_give_twice_their_gap: region_count > 2 or abs(slope_index - 2 * gap) < 1e-6
          may_be_empty: true
    columns: [
      *grouping, *year, *period, *sex, *population_group, *is_provisional, *is_synthetic,
      {name: region_count, data_type: integer, description: "The number of its regions."},
      {name: first_ex, data_type: double, description: "Life expectancy in the region that is first in order."},
      {name: last_ex, data_type: double, description: "Life expectancy in the region that is last."},
      {name: slope_index, data_type: double,
       description: "The years by which life expectancy rises from the first person in the order to
         the last. It is negative where it falls."},
      {name: se_slope_index, data_type: double, description: "Its standard error, from those of the tables."},
      {name: slope_index_lower, data_type: double, description: "The lower end of its 95% interval."},
      {name: slope_index_upper, data_type: double, description: "The upper end of its 95% interval."},
      *caution,
      {name: gap, data_type: double, description: "last_ex minus first_ex, in years."},
      {name: gap_margin, data_type: double, description: "{{ doc('margin') }}"},
    ]
