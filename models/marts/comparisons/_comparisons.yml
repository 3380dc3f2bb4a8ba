# The columns that these marts share. Those that other folders have too are described in columns.md.
anchors:
  - &table_id {name: table_id, data_type: varchar, description: "{{ doc('table_id') }}"}
  - &year {name: year, data_type: integer, description: "{{ doc('year') }}"}
  - &period {name: period, data_type: varchar, description: "{{ doc('period') }}"}
  - &area_code {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"}
  - &area_name {name: area_name, data_type: varchar, description: "{{ doc('area_name') }}"}
  - &area_type {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"}
  - &sex {name: sex, data_type: varchar, description: "{{ doc('sex') }}"}
  - &population_group {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"}
  - &table_type {name: table_type, data_type: varchar, description: "{{ doc('table_type') }}"}
  - &is_preferred {name: is_preferred, data_type: boolean, description: "{{ doc('is_preferred') }}"}
  - &is_provisional {name: is_provisional, data_type: boolean, description: "{{ doc('is_provisional') }}"}
  - &is_synthetic {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"}
  - &from_table_id {name: from_table_id, data_type: varchar,
     description: "The table that is subtracted: the earlier period, males, non-Hispanic White people or the parent."}
  - &to_table_id {name: to_table_id, data_type: varchar,
     description: "The table that it is subtracted from. The plain keys (year, area_code, sex and so on) are this
       table's."}
  - &comparison {name: comparison, data_type: varchar,
     description: "What sets the two tables apart. Changes: `previous_year`, `baseline` or `pooled`. Gaps: `sex` or
       `group`, and in gap_changes also `area`. Decompositions: `period`, `sex`, `group` or `area`."}
  - &from_year {name: from_year, data_type: integer, description: "The year of the `from` table."}
  - &from_period {name: from_period, data_type: varchar, description: "The period of the `from` table."}
  - &from_area_code {name: from_area_code, data_type: varchar, description: "The area of the `from` table."}
  - &from_sex {name: from_sex, data_type: varchar, description: "The sex of the `from` table."}
  - &from_population_group {name: from_population_group, data_type: varchar,
     description: "The population group of the `from` table."}
  - &age {name: age, data_type: integer, description: "{{ doc('age') }}"}
  - &age_width {name: age_width, data_type: integer, description: "{{ doc('age_width') }}"}
  - &ex {name: ex, data_type: double, description: "{{ doc('ex') }}"}
  - &se_ex {name: se_ex, data_type: double, description: "{{ doc('se_ex') }}"}
  - &area_level {name: area_level, data_type: integer, description: "{{ doc('area_level') }}"}
  - &grouping {name: grouping, data_type: varchar, description: "{{ doc('grouping') }}"}
  - &from_ex {name: from_ex, data_type: double, description: "Life expectancy in the `from` table."}
  - &to_ex {name: to_ex, data_type: double, description: "Life expectancy in the `to` table."}
  - &expected_error {name: expected_error, data_type: double, description: "{{ doc('expected_error') }}"}
  - &margin {name: margin, data_type: double, description: "{{ doc('margin') }}"}
  - &is_significant {name: is_significant, data_type: boolean,
     description: "The difference is significant at 5%, allowing for sampling error and each table's expected_error.
       Null if the pair is not comparable."}
  - &is_comparable {name: is_comparable, data_type: boolean,
     description: "False if the tables are truly unlike: on two race bases, or off the official scale in a way that
       could explain the difference."}
  - &incomparable_reason {name: incomparable_reason, data_type: varchar,
     description: "Why the pair is not comparable; null if it is."}
  - &cause_list {name: cause_list, data_type: varchar, description: "{{ doc('cause_list') }}"}
  - &cause {name: cause, data_type: varchar, description: "{{ doc('cause') }}"}
  - &is_residual {name: is_residual, data_type: boolean, description: "{{ doc('is_residual') }}"}
  - &contribution {name: contribution, data_type: double,
     description: "Years added to the difference in life expectancy at birth, to minus from."}
  - &caution {name: caution, data_type: varchar, description: "{{ doc('caution') }}"}

models:
  - name: rankings
    description: >-
      One row per ranked table, scope and age (0 and 65). Areas are ranked among those with the same area_type,
      period, sex and group, and the same grouping or else area_level: a preferred table among the preferred, and any
      other among its type. The nation is not ranked. For example, the five leading states of each period, and how
      sure their ranks are:

          select period, rank, rank_lower, rank_upper, area_name, ex from rankings
          where is_preferred and area_type = 'state' and age = 0 and rank <= 5
            and sex = 'total' and population_group = 'all' order by all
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
            and regexp_replace(table_id, '_[a-z]+$', '') not in (select series_id from int_findings where is_suspect)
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
      One row per pair of periods and age (0 and 65): each year against the one before and against an earlier baseline
      year, and each pooled period against every earlier one that it does not overlap. For example, significant falls
      since the baseline year:

          select to_table_id, change, margin from life_expectancy_changes
          where is_preferred and is_from_baseline and age = 0 and is_significant and change < 0 order by change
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
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic, *from_year,
      *from_period, *from_area_code, *from_sex, *from_population_group,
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
      One row per pair of periods that do not overlap, both single years or both pooled, of one area, sex and group,
      and both preferred or of one type: the change in life expectancy at birth. Join either table to life_expectancy
      for its keys and its caution. For example, the largest significant changes:

          select from_table_id, to_table_id, change, margin from period_comparisons
          where is_preferred and is_significant order by abs(change) desc limit 10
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
      One row per pair and age (0 and 65): female minus male, and each group minus non-Hispanic White. For example,
      each group's gap at birth:

          select area_name, period, population_group, gap, margin from life_expectancy_gaps
          where is_preferred and comparison = 'group' and sex = 'total' and age = 0 order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, age]
          finite: [gap, se_gap]
          not_empty_if: "from int_table_pairs where comparison in ('sex', 'group')"
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic, *from_year,
      *from_period, *from_area_code, *from_sex, *from_population_group, *age, *from_ex, *to_ex,
      {name: gap, data_type: double, description: "to_ex minus from_ex, in years."},
      {name: se_gap, data_type: double,
       description: "Standard error of the gap, from sampling alone."},
      *is_significant, *is_comparable, *incomparable_reason, *caution, *margin,
    ]

  - name: gap_changes
    description: >-
      One row per preferred table, kind of gap and earlier period: whether its gap at birth to the other sex, to
      non-Hispanic White people or to the parent area has changed since then. For example, the gaps that have changed:

          select table_id, comparison, from_period, from_gap, gap from gap_changes where is_significant
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [table_id, comparison, from_period]
          finite: [from_gap, gap, margin]
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic, *comparison, *from_year,
      *from_period,
      {name: from_gap, data_type: double, description: "The gap in the earlier period, in years."},
      {name: gap, data_type: double, description: "The gap in this period, in years."},
      {name: change, data_type: double, description: "gap minus from_gap."},
      *margin, *is_significant, *caution,
    ]

  - name: decomposition_by_age
    description: >-
      One row per pair and age group that its tables share: for the nation and the states, and for each smaller area
      against its parent. A pair's rows add up to its difference in life expectancy at birth. For example, the ages
      behind the gap between the sexes:

          select area_name, period, age, contribution from decomposition_by_age
          where is_preferred and comparison = 'sex' and population_group = 'all' order by all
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
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic, *from_year,
      *from_period, *from_area_code, *from_sex, *from_population_group, *is_comparable, *age,
      *age_width, *contribution, *caution,
    ]

  - name: area_comparisons
    description: >-
      One row per table and age (0 and 65), against the nearest area that holds its own and has a table: a county
      against its state, and a state against the nation. For example, the places below their parent area:

          select area_name, period, parent_area_name, difference from area_comparisons
          where is_preferred and age = 0 and verdict = 'lower' and sex = 'total' and population_group = 'all'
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
      One row per ordered grouping, period, sex and group: the slope index of inequality in life expectancy at birth,
      and the gap from end to end, from the preferred tables of its regions. For example, the index for the whole
      population:

          select grouping, period, slope_index, slope_index_lower, slope_index_upper from inequality
          where sex = 'total' and population_group = 'all' order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [grouping, period, sex, population_group]
          finite: [slope_index, se_slope_index]
          holds:
            two_regions_give_twice_their_gap: region_count > 2 or abs(slope_index - 2 * gap) < 1e-6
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

  - name: decomposition_by_cause
    description: >-
      One row per pair, list of causes, age group and cause with deaths in either table. Within one list, a pair's
      rows add up to its difference in life expectancy at birth. For example, each cause's years in each change, over
      all ages:

          select from_table_id, to_table_id, cause_list, cause, sum(contribution) as years
          from decomposition_by_cause where is_preferred and comparison = 'period' group by all order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, cause_list, age, cause]
          finite: [contribution]
          sums:
            causes_sum_to_their_ages:
              by: [from_table_id, to_table_id, cause_list]
              of: [contribution]
              equal: >-
                select from_table_id, to_table_id, cause_list, contribution from int_arriaga_by_age
                inner join (select distinct from_table_id, to_table_id, cause_list from decomposition_by_cause)
                using (from_table_id, to_table_id)
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic, *from_year,
      *from_period, *from_area_code, *from_sex, *from_population_group, *is_comparable, *cause_list,
      *age, *age_width, *cause, *is_residual, *contribution, *caution,
    ]

  - name: leading_contributions
    description: >-
      One row per pair, list of causes, direction and cause: the five leading causes on each side, and one row for the
      rest. For example, the cause that did most to lower life expectancy in each change:

          select from_table_id, to_table_id, cause_list, cause, contribution from leading_contributions
          where is_preferred and comparison = 'period' and direction = 'negative' and rank = 1
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [from_table_id, to_table_id, cause_list, direction, cause]
          finite: [contribution, percent]
          between: {percent: [0, 100], rank: [1, 5]}
    columns: [
      *from_table_id, *to_table_id, *comparison, *year, *period, *area_code, *area_name, *area_type,
      *sex, *population_group, *table_type, *is_preferred, *is_provisional, *is_synthetic, *from_year,
      *from_period, *from_area_code, *from_sex, *from_population_group, *is_comparable, *cause_list,
      {name: direction, data_type: varchar,
       description: "`negative` for causes that lowered life expectancy, else `positive`."},
      *cause,
      {name: is_residual, data_type: boolean,
       description: "The row is `All other causes`: those past the fifth, and the residual if it is
         on this side."},
      *contribution,
      {name: percent, data_type: double,
       description: "Percentage of all contributions in this direction."},
      {name: rank, data_type: integer, description: "1 to 5 by size; null for the rest."},
      *caution,
    ]

  - name: trends
    description: >-
      One row per area, sex, group, period and age (0 and 65). It follows the preferred figure. Each length of period
      is a trend of its own, so filter on period_years. A missing period has no row. For example, each place year by
      year, with one line to draw for each segment:

          select area_name, year, segment, ex from trends
          where period_years = 1 and age = 0 and sex = 'total' and population_group = 'all' order by all
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [area_type, area_code, sex, population_group, period_years, age, year]
          finite: [ex, ex_lower, ex_upper]
          holds:
            what_is_not_comparable_is_named: is_comparable is not false or break_reason is not null
          row_count: select count(*) from life_expectancy where is_preferred
    columns: [
      *table_id, *year, *period, *area_code, *area_name, *area_type, *sex, *population_group,
      *table_type, *is_preferred, *is_provisional, *is_synthetic,
      {name: period_years, data_type: integer,
       description: "Years in the period: 1, or more when pooled. Each length is a trend of its own."},
      *age, *ex, *se_ex,
      {name: ex_lower, data_type: double,
       description: "Lower end of the 95% interval."},
      {name: ex_upper, data_type: double,
       description: "Upper end of that interval."},
      *expected_error,
      {name: break_reason, data_type: varchar,
       description: "Null, or why this row cannot be compared with the one before."},
      {name: is_comparable, data_type: boolean,
       description: "False if the break could explain the change since the row before, by the rules of
         life_expectancy_changes. Null on the first row."},
      {name: years_missing_before, data_type: integer,
       description: "Years between the row before and this one that the trend has no figure for."},
      {name: segment, data_type: integer,
       description: "Starts at 1, and rises at each break or missing year. Draw one line for each."},
      {name: age_groups, data_type: varchar,
       description: "The age groups behind ex; null for a table of single ages."},
      {name: is_regrouped, data_type: boolean,
       description: "Always false: ex is that of life_expectancy."},
      *caution,
    ]
