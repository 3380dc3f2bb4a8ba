-- The key of each protected count of deaths from all causes: its own or, for a sum, that of its members' together.
with staged as (
    {% for model in ['deaths', 'births', 'medicare'] %}
        select * from {{ ref('stg_' ~ model) }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

own as (
    select
        measure,
        series_id,
        age,
        max({{ cell_key('staged', 'measure, series_id, age, age_end', 'staged.cell_key') }}) as cell_key
    from staged
    where {{ is_strict() }} and measure like '%deaths' and not is_partial and (age >= 0 or age_end = 0)
    group by measure, series_id, age
),

{% for step in ['sexes', 'states', 'areas', 'periods'] %}
    {% set before = 'after_' ~ loop.previtem if not loop.first else 'own' %}
    after_{{ step }} as (
        select * from {{ before }}
        union all
        select
            members.measure,
            memberships.series_id,
            members.age,
            sum(members.cell_key)::bigint as cell_key
        from memberships
        inner join {{ before }} as members on memberships.member_series_id = members.series_id
        anti join {{ before }} as known on memberships.series_id = known.series_id and members.measure = known.measure
        where memberships.step = '{{ step }}'
        group by all
    ){{ ',' if not loop.last }}
{% endfor %}

select * from after_periods
