{% macro is_strict() -%}
    ({{ setting('disclosure') }} = 'strict')
{%- endmacro %}


{# Whether the gate lets a row about one list of causes pass. #}
{% macro shows_causes(gate, rows) -%}
    not list_contains({{ gate }}.withheld_cause_lists, {{ rows }}.cause_list)
{%- endmacro %}


{# The key of a row's count: its series, cause and band of ages. `cause` stands for its list too. #}
{% macro count_id(rows, series_id=none, cause=none) -%}
    concat_ws(
        '|', {{ series_id or rows ~ '.series_id' }}, {{ cause or rows ~ '.cause_list' }}, {{ cause or rows ~ '.cause' }},
        {{ rows }}.age_band
    )
{%- endmacro %}


{# Whether the gate lets a row's count pass, or that of another `cause` at its ages. #}
{% macro shows_count(rows, cause=none) -%}
    (
        not {{ is_strict() }}
        or {{ count_id(rows, cause=cause) }} in (select safe.count_id from {{ ref('int_safe_counts') }} as safe)
    )
{%- endmacro %}


{# The query that cuts deaths into pieces by the lists of causes in `counts`. Death records show how
   the causes of different lists overlap. Where other files give a list that is not known, so it cannot
   be shown beside another: the first in the order of `preference` stays. #}
{% macro cause_pieces(counts, preference, with_codes=false) -%}
with named_causes as (
    select * from {{ counts }}
    where cause_list != 'all'
),

code_causes as (
    select * from {{ ref('stg_cause_overlaps') }}
),

record_files as (
    select * from {{ ref('stg_files') }}
    where is_records
),

supplied_lists as (
    select distinct cause_list from {{ ref('stg_cause_deaths') }}
    anti join record_files using (file_id)
    where {{ is_strict() }}
),

lists as (
    select
        cause_list,
        cause_list in (select supplied_lists.cause_list from supplied_lists) as is_supplied,
        row_number() over (order by {{ preference }}, cause_list = 'detailed', cause_list) as place
    from named_causes
    group by cause_list
),

chosen as (
    select * from lists
    qualify place = 1 or not (is_supplied or first_value(is_supplied) over (order by place))
),

all_codes as (
    select distinct code from code_causes
),

codes as (
    select
        all_codes.code,
        chosen.cause_list,
        coalesce(code_causes.cause, {{ residual_cause() }}) as cause
    from all_codes
    inner join chosen on not chosen.is_supplied
    left join code_causes on all_codes.code = code_causes.code and chosen.cause_list = code_causes.cause_list
),

pieces as (
    select
        {{ 'code,' if with_codes }}
        cause_list,
        cause,
        string_agg(cause, '|') over (
            partition by code order by cause_list rows between unbounded preceding and unbounded following
        ) as cause_piece
    from codes
    union by name
    select
        cause_list,
        cause,
        cause as cause_piece
    from named_causes
    inner join chosen using (cause_list)
    where chosen.is_supplied
    union by name
    select
        cause_list,
        {{ residual_cause() }} as cause,
        cause as cause_piece
    from chosen
    where is_supplied
)

select * from pieces
union by name
select cause_piece from pieces
union by name
-- With no list, all causes are one piece.
select '' as cause_piece
where not exists (select 1 from pieces)
{%- endmacro %}


{# Each series as a part of a whole, along sex, group or area. Regions may overlap, so they divide nothing. #}
{% macro series_parts(keys, area_parts) -%}
    select 'sex_piece' as dimension, 'sex' as kind, {{ series_id(sex="'total'") }} as whole_id, series_id
    from {{ keys }}
    where sex != 'total'
    union all
    select 'group_piece', 'group', {{ series_id(population_group="'all'") }}, series_id
    from {{ keys }}
    where population_group != 'all'
    union all
    select 'area_piece', area_parts.kind, {{ series_id(area_key='area_parts.whole_key') }}, keys.series_id
    from {{ keys }} as keys
    inner join {{ area_parts }} as area_parts on keys.area_key = area_parts.part_key
    where area_parts.kind != 'region'
{%- endmacro %}


{# A life expectancy and its error as they are shown where the counts behind them are protected. #}
{% macro rounded_years(is_restricted, years, se) -%}
    if({{ is_restricted }}, round({{ years }}, if({{ se }} < 0.1, 2, 1)), {{ years }})
{%- endmacro %}

{% macro rounded_error(is_restricted, se) -%}
    if({{ is_restricted }}, format('{:.1e}', {{ se }})::double, {{ se }})
{%- endmacro %}
