{# The difference in life expectancy within each of `pairs`, at the ages that both tables have.

   The variances of the two tables add. The margin, at 5%, also allows for each one's error of method. #}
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


{# The published life expectancies at birth, for the commands that compare them. `is_corrected` is worked
   out, as older builds lack it: a Brass table goes by the route of its non-Hispanic White standard. #}
{% macro published_at_birth() -%}
    select
        own.* exclude (old_age_method),
        coalesce(standard.old_age_method, own.old_age_method, 'vital') != 'vital' as is_corrected
    from (select columns(lambda name: name != 'is_corrected') from life_expectancy where age = 0) as own
    left join life_expectancy as standard
        on own.old_age_method = 'brass' and standard.population_group = 'nh_white'
        and standard.area_type = own.area_type and standard.area_code = own.area_code
        and standard.period = own.period and standard.sex = own.sex
        and standard.table_type = own.table_type and standard.age = 0
{%- endmacro %}


{# Any `pairs` of those `tables`, with their differences. #}
{% macro judged_differences(pairs, tables) -%}
    {%- set judged -%}
        (
            select pairs.*, {{ incomparable_reason('one', 'two') }} as incomparable_reason, incomparable_reason is null as is_comparable
            from {{ pairs }} as pairs
            inner join {{ tables }} as one on pairs.from_table_id = one.table_id
            inner join {{ tables }} as two on pairs.to_table_id = two.table_id
        )
    {%- endset -%}
    {{ life_expectancy_differences(judged, tables) }}
{%- endmacro %}


{# A preferred table is compared and ranked with preferred ones, whatever their types, and any other with
   those of its own type. `field_of` is where a table looks, and `fields_of` where it can be found. #}
{% macro field_of(tables) -%}
    if({{ tables }}.is_preferred, 'preferred', {{ tables }}.table_type)
{%- endmacro %}

{% macro fields_of(tables) -%}
    unnest(list_distinct([{{ tables }}.table_type, {{ field_of(tables) }}]))
{%- endmacro %}


{# Every two periods of one area, sex and group that do not overlap: both single years, or both pooled. #}
{% macro period_pairs(tables) -%}
    select
        earlier.table_id as from_table_id,
        later.table_id as to_table_id,
        later.is_preferred,
        earlier.is_synthetic or later.is_synthetic as is_synthetic
    from (select *, {{ fields_of(tables) }} as field from {{ tables }}) as earlier
    inner join (select *, {{ field_of(tables) }} as field from {{ tables }}) as later
        using (area_type, area_code, sex, population_group, field)
    where earlier.year < left(later.period, 4)::integer and len(earlier.period) = len(later.period)
{%- endmacro %}


{# Why two tables are truly unlike, or null. On the official scale only the race basis can make them so.
   A race basis or a vintage that is not stated counts as no change. #}
{% macro incomparable_reason(one, two) -%}
    case
        when {{ one }}.race_basis != {{ two }}.race_basis
            and not list_has_any([{{ one }}.population_group, {{ two }}.population_group], ['all', 'hispanic', 'non_hispanic'])
            then 'one table counts single races and the other bridged races'
        when {{ one }}.is_corrected and {{ two }}.is_corrected then null
        when {{ one }}.is_corrected != {{ two }}.is_corrected then 'only one of the tables is on the official scale'
        when {{ one }}.age_groups != {{ two }}.age_groups then 'the tables have different age groups'
        when {{ vintage_class(one ~ '.population_vintage') }} != {{ vintage_class(two ~ '.population_vintage') }}
            and {{ one }}.population_vintage + {{ two }}.population_vintage is not null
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
                concat(', ' || {{ group_text(table ~ '.population_group') }}), {{ table }}.caution
            )
            {%- endfor %}
        )
    )
{%- endmacro %}


{# The pairs whose two tables are both shown in full. #}
{% macro shown_pairs() -%}
    with shown as (select table_id from {{ ref('int_disclosure_gate') }} where is_shown)
    select * from {{ ref('int_table_pairs') }}
    where from_table_id in (from shown) and to_table_id in (from shown)
{%- endmacro %}

{# The caution of a cause in either table of `pairs`: the joins, and then the text. #}
{% macro join_cause_cautions(rows) -%}
    {% for side in ['from', 'to'] %}
        left join {{ ref('int_cause_cautions') }} as {{ side }}_causes
            on {{ series_of('pairs.' ~ side ~ '_table_id') }} = {{ side }}_causes.series_id
            and {{ rows }}.cause_list = {{ side }}_causes.cause_list and {{ rows }}.cause = {{ side }}_causes.cause
    {% endfor %}
{%- endmacro %}

{% macro with_cause_caution() -%}
    nullif(concat_ws(' ', pairs.caution, 'In one of the two: ' || coalesce(to_causes.caution, from_causes.caution)), '')
{%- endmacro %}
