{# Add the sums of one step of int_memberships to `cells`, on the ages that all members share.

   Where a series is both supplied and summed, the supplied one stays unless the sum covers more
   ages, comes from a better source, or is in finer groups. Populations are summed within one
   Census vintage, and counts of a population group within one race basis. #}
{% macro roll_up(name, cells, memberships, step) -%}
{%- set attributes = {
    'race_basis': 'min', 'is_provisional': 'bool_or', 'data_as_of': 'min',
    'vintage': 'max', 'is_stale': 'bool_or', 'is_civilian': 'bool_or', 'is_borrowed': 'bool_or',
} -%}
{{ name }}_members as (
    select
        cells.* replace (memberships.series_id as series_id),
        memberships.member_count
    from {{ cells }} as cells
    inner join {{ memberships }} as memberships on cells.series_id = memberships.member_series_id
    where memberships.step = '{{ step }}' and cells.measure != 'separation_factor'
),

{{ regroup(
    name ~ '_sums', name ~ '_members', ['measure', 'series_id', 'edition'], ['value', 'imputed'],
    members='member_count', attributes=attributes
) }},

{{ name }}_candidates as (
    select *, false as is_sum from {{ cells }}
    union all by name
    select *, true as is_sum from {{ name }}_sums
),

{{ name }}_winners as (
    select measure, series_id, edition, is_sum
    from {{ name }}_candidates
    group by measure, series_id, edition, is_sum
    qualify row_number() over (
        partition by measure, series_id, case when measure = 'population' then edition end
        order by
            sum(age_end - age) desc,
            bool_or(is_provisional),
            min(data_as_of) desc nulls last,
            min(race_basis) is not distinct from 'bridged',
            greatest(max(age_end - age) filter (where age_end < 200), 5),
            case when measure = 'population' then max(age) end desc,
            is_sum,
            edition
    ) = 1
),

{{ name }} as (
    select * exclude (is_sum)
    from {{ name }}_candidates
    semi join {{ name }}_winners using (measure, series_id, edition, is_sum)
)
{%- endmacro %}

{# The three steps that sum within one period: sexes, counties to states, states to larger areas. #}
{% macro roll_up_sexes_and_areas(name, cells, memberships) -%}
{{ roll_up('with_both_sexes', cells, memberships, 'sexes') }},

{{ roll_up('with_states', 'with_both_sexes', memberships, 'states') }},

{{ roll_up(name, 'with_states', memberships, 'areas') }}
{%- endmacro %}
