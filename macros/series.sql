{# A period as text: 2020, or 2019-2023 when pooled. #}
{% macro period(year_from='year_from', year_to='year_to') -%}
    case when {{ year_from }} = {{ year_to }} then {{ year_to }}::text else {{ year_from }} || '-' || {{ year_to }} end
{%- endmacro %}

{# The readable key of a series, such as 2020_06_female_all. Each argument is a SQL expression. #}
{% macro series_id(
    year_from='year_from', year_to='year_to', area_key='area_key', sex='sex', population_group='population_group'
) -%}
    concat_ws('_', {{ period(year_from, year_to) }}, {{ area_key }}, {{ sex }}, {{ population_group }})
{%- endmacro %}

{% macro series_of(table_id) -%}
    regexp_replace({{ table_id }}, '_[a-z]+$', '')
{%- endmacro %}

{# A key as arguments of hash(). Alone, DuckDB's hash takes one in 256 texts for the same if they differ only in
   every eighth letter, as keys do. The shifted copy tells them apart. #}
{% macro to_hash(key) -%}
    {{ key }}, '____' || {{ key }}
{%- endmacro %}

{# One number for a list of columns. #}
{% macro hash_of(columns) -%}
    hash(
        {%- for column in columns.split(', ') -%}
            {{ to_hash(column) if column in ('series_id', 'timeline_id', 'area_key', 'cause') else column }}
            {{- ', ' if not loop.last }}
        {%- endfor -%}
    )
{%- endmacro %}

{# Census vintages up to 2020 rest on one census and agree closely, so they count as one. #}
{% macro vintage_class(vintage) -%}
    greatest({{ vintage }}, 2020)
{%- endmacro %}

{# The county code 999 stands for a county that is not known, in a state that is. #}
{% macro is_unknown_county(area_key) -%}
    ({{ area_key }} like '__999')
{%- endmacro %}

{# The columns that name a series. #}
{% macro series_keys() -%}
    year_from, year_to, area_key, sex, population_group
{%- endmacro %}

{# What a count is of, besides its series and ages. Month 0 is the whole period, and the cause `all` is all
   causes. A count that is not by age is of all ages together. #}
{% macro count_keys() -%}
    measure, month, cause_list, cause, is_by_age
{%- endmacro %}

{# Life tables need the counts of whole periods, from all causes, by age. #}
{% macro is_for_tables() -%}
    (month = 0 and cause_list = 'all' and is_by_age)
{%- endmacro %}

{# Counts that must agree with each other: those of one measure, series and release. A population
   with no stated vintage is of its own year. #}
{% macro release_of_count() -%}
    hash(measure, {{ to_hash('series_id') }}, is_provisional, data_as_of, coalesce(vintage, year_to), universe)
{%- endmacro %}

{# The staged counts of whole periods and all causes, of some measures. #}
{% macro yearly_counts(measures) -%}
    (
        select * from {{ ref('stg_counts') }}
        where month = 0 and cause_list = 'all' and measure in ('{{ measures | join("', '") }}')
    )
{%- endmacro %}

{# False for a staged sum of months that adds nothing to the yearly files. #}
{% macro is_needed() -%}
    not (is_of_months and series_id in (select needless.series_id from {{ ref('int_needless_month_sums') }} as needless))
{%- endmacro %}
