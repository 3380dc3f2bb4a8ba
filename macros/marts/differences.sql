{# The difference in life expectancy within each of `pairs`, at the ages that both tables have.

   The variances of the two tables add. Significance, at 5%, also allows for the error that each
   table's route for the oldest ages is expected to make. #}
{% macro life_expectancy_differences(pairs, life_expectancy) -%}
    select
        pairs.*,
        one.age,
        one.ex as from_ex,
        two.ex as to_ex,
        two.ex - one.ex as difference,
        sqrt(one.se_ex ** 2 + two.se_ex ** 2) as se_difference,
        {{ z_95() }} * sqrt({{ total_variance('one') }} + {{ total_variance('two') }}) as margin,
        case when pairs.is_comparable then abs(two.ex - one.ex) > margin end as is_significant
    from {{ pairs }} as pairs
    inner join {{ life_expectancy }} as one on pairs.from_table_id = one.table_id
    inner join {{ life_expectancy }} as two on pairs.to_table_id = two.table_id and one.age = two.age
{%- endmacro %}


{# Sampling variance plus that of the route, whose expected_error is half of a 90% band. #}
{% macro total_variance(life_expectancy) -%}
    ({{ life_expectancy }}.se_ex ** 2 + (coalesce({{ life_expectancy }}.expected_error, 0) / 1.645) ** 2)
{%- endmacro %}


{# The tables `built`, each under the route by which it is compared: the oldest ages of a Brass table
   come from its non-Hispanic White standard, by that one's route. #}
{% macro with_compared_route(built) -%}
    select built.* replace (coalesce(standards.old_age_method, built.old_age_method) as old_age_method)
    from {{ built }} as built
    left join {{ built }} as standards on built.standard_series_id = standards.series_id and standards.is_graduated
{%- endmacro %}


{# Why the difference between two tables may be an artefact, or null.

   The medicare, prior_ratio and calibrated routes all aim at the official value, so only the vital
   route stands apart. A race basis or a vintage that is not stated counts as no change. #}
{% macro incomparable_reason(one, two) -%}
    case
        when ({{ one }}.old_age_method = 'vital') != ({{ two }}.old_age_method = 'vital')
            then 'the oldest ages were estimated by different methods'
        when {{ one }}.age_groups != {{ two }}.age_groups then 'the tables have different age groups'
        when 'all' not in ({{ one }}.population_group, {{ two }}.population_group) and {{ one }}.race_basis != {{ two }}.race_basis
            then 'one table counts single races and the other bridged races'
        when
            if(
                {{ one }}.period = {{ two }}.period,
                {{ one }}.is_population_stale != {{ two }}.is_population_stale,
                {{ one }}.is_population_stale or {{ two }}.is_population_stale
            )
            then 'a table rests on the population of an earlier year'
        when
            {{ one }}.population_vintage is not null
            and {{ two }}.population_vintage is not null
            and {{ vintage_class(one ~ '.population_vintage') }} != {{ vintage_class(two ~ '.population_vintage') }}
            and ({{ one }}.is_vintage_corrected and {{ two }}.is_vintage_corrected) is not true
            then 'the populations come from different Census vintages, with no correction'
    end
{%- endmacro %}


{# The cautions of two tables, each under its table's name unless they are the same. #}
{% macro pair_caution(one, two) -%}
    if(
        {{ one }}.caution is not distinct from {{ two }}.caution,
        {{ two }}.caution,
        concat_ws(
            ' '
            {%- for table in [one, two] %},
            format(
                '{}, {}, {}{}: {}', {{ table }}.area_name, {{ table }}.period, {{ table }}.sex,
                if({{ table }}.population_group = 'all', '', ', ' || {{ table }}.population_group), {{ table }}.caution
            )
            {%- endfor %}
        )
    )
{%- endmacro %}
