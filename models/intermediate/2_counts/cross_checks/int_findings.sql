-- What the cross-checks found, and what each sum inherits from its members: in proportion to their
-- share of it, and as wrong if a wrong member is a fifth of it or moves it by a year.
with series as (
    select * from {{ ref('int_checked_series') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

found as (
    {% for check in ['age', 'year', 'level', 'sex', 'month'] %}
        select * from {{ ref('int_' ~ check ~ '_findings') }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
),

-- Where one sex is wrong in itself, that explains how the two compare.
explained as (
    select series.series_id
    from found
    inner join series as faulty on found.series_id = faulty.series_id
    inner join series using (period, area_key, population_group)
    where found.is_wrong and found.kind = 'level'
),

own as (
    select
        series_id,
        kind,
        is_wrong and {{ setting('withhold_implausible') }} as is_wrong,
        years,
        finding,
        series_id as origin_id
    from found
    where kind not in ('sexes', 'sex_gap') or series_id not in (select explained.series_id from explained)
),

{% for step in ['sexes', 'states', 'areas', 'periods'] %}
    {% set before = 'after_' ~ loop.previtem if not loop.first else 'own' %}
    into_{{ step }} as (
        select
            wholes.series_id,
            members.* exclude (series_id, years, is_wrong),
            members.is_wrong as is_part_wrong,
            greatest(parts.deaths / wholes.deaths, parts.person_years / wholes.person_years) as share,
            members.years * share as years
        from memberships
        inner join {{ before }} as members on memberships.member_series_id = members.series_id
        inner join series as parts on memberships.member_series_id = parts.series_id
        inner join series as wholes on memberships.series_id = wholes.series_id
        where memberships.step = '{{ step }}' and wholes.is_summed
        qualify
            row_number() over (
                partition by wholes.series_id, parts.series_id
                order by members.is_wrong desc, kind = 'sexes' desc, abs(members.years) desc, finding asc
            ) = 1
    ),

    after_{{ step }} as (
        select * from {{ before }}
        union all by name
        select
            series_id,
            {% for column in ['kind', 'finding', 'origin_id'] %}
                arg_max({{ column }}, (is_part_wrong, abs(years), origin_id, finding)) as {{ column }},
            {% endfor %}
            sum(if(is_part_wrong, share, 0)) >= 0.2 or abs(sum(if(is_part_wrong, years, 0))) > 1 as is_wrong,
            sum(years) as years
        from into_{{ step }}
        {% if loop.first %}
            -- Swapping the sexes leaves their sum as it was.
            where kind != 'sexes'
        {% endif %}
        group by series_id
        having abs(sum(years)) > if(bool_or(is_part_wrong), 0.02, 0.3) or sum(share) filter (where is_part_wrong) >= 0.2
    ),
{% endfor %}

worded as (
    select
        findings.*,
        findings.origin_id != findings.series_id as is_inherited,
        concat_ws(', ', origins.period, origins.sex, {{ group_text('origins.population_group') }}) as keys,
        format('it sums the counts of {} ({}), where ', origins.area_name, keys) as prefix
    from after_periods as findings
    inner join series as origins on findings.origin_id = origins.series_id
)

-- One finding a series is enough: the gravest, and its own before one that it inherits.
select
    series_id,
    kind,
    is_wrong,
    -- The poorest counties really do lie far below the nation.
    bool_or(kind in ('months', 'visitors') or (abs(years) > 2 and (kind != 'level' or years > 0)))
        over (partition by series_id) as is_suspect,
    if(is_inherited, prefix || finding, finding) as finding
from worded
qualify row_number() over (
        partition by series_id
        order by
            is_wrong desc,
            is_inherited asc,
            list_position(['months', 'sexes', 'age_group', 'births', 'population', 'level', 'years'], kind) asc,
            kind asc,
            origin_id asc,
            finding asc
    ) = 1
