-- The unhealthy share in each of a survey's age groups, with its variance. A series that is not
-- given is summed from its sexes, areas or years, in the age groups that all of them have. Its
-- parts weigh as their people: the survey's own, or else the population's.
with given as (
    select distinct * exclude (file_id, line) from {{ ref('stg_prevalence') }}
),

populations as (
    select * from {{ ref('int_counts') }}
    where measure = 'population'
),

weights as (
    select
        given.series_id,
        given.age,
        greatest(1, sum(
            populations.value * (least(given.age_end, populations.age_end) - greatest(given.age, populations.age))
            / (populations.age_end - populations.age)
        )) as people
    from given
    inner join populations
        on
            given.series_id = populations.series_id
            and given.age < populations.age_end
            and given.age_end > populations.age
    where not given.is_acs
    group by given.series_id, given.age
),

-- The margins of the ACS are 1.645 standard errors. A share with no population enters no sum.
level_0 as (
    select
        given.series_id,
        given.age,
        given.age_end,
        given.is_acs,
        [given.series_id] as given_series_ids,
        coalesce(given.people, weights.people) is null as is_unweighted,
        coalesce(given.people, weights.people, 1) as people,
        if(given.is_acs, (given.people_margin / 1.645) ** 2, 0) as people_variance,
        coalesce(given.unhealthy, given.prevalence * coalesce(weights.people, 1)) as unhealthy,
        case
            when given.is_acs then (given.unhealthy_margin / 1.645) ** 2
            when given.prevalence in (0, 1) then 0
            else coalesce(weights.people, 1) ** 2 * given.prevalence * (1 - given.prevalence) / given.sample_size
        end as unhealthy_variance
    from given
    left join weights using (series_id, age)
),

-- The sexes of a survey are summed even where deaths are not given by sex.
memberships as (
    select
        step,
        series_id,
        member_series_id,
        member_count
    from {{ ref('int_memberships') }}
    where step != 'sexes' and not is_optional
    union all
    select distinct
        'sexes' as step,
        {{ series_id(sex="'total'") }} as series_id,
        given.series_id as member_series_id,
        2 as member_count
    from given
    where sex != 'total'
),

{% for step in ['sexes', 'states', 'areas', 'periods'] %}
    level_{{ loop.index }} as materialized (
        select * from level_{{ loop.index0 }}
        union all by name
        select
            wholes.series_id,
            parts.age,
            parts.age_end,
            parts.is_acs,
            false as is_unweighted,
            {% for name in ['people', 'people_variance', 'unhealthy', 'unhealthy_variance'] %}
                if(count(parts.{{ name }}) = count(*), sum(parts.{{ name }}), null) as {{ name }},
            {% endfor %}
            flatten(list(parts.given_series_ids)) as given_series_ids
        from level_{{ loop.index0 }} as parts
        inner join memberships as wholes on parts.series_id = wholes.member_series_id
        where wholes.step = '{{ step }}' and wholes.series_id not in (select series_id from level_{{ loop.index0 }})
        group by wholes.series_id, parts.age, parts.age_end, parts.is_acs
        having count_if(not parts.is_unweighted) = max(wholes.member_count)
    ),
{% endfor %}

shares as (
    select
        *,
        unhealthy / people as prevalence,
        prevalence ** 2 * people_variance as shared_variance
    from level_4
    where people > 0
)

-- The Census Bureau's formula for a proportion, or that for a ratio where it would be negative.
select
    series_id,
    age,
    age_end,
    is_acs,
    given_series_ids,
    prevalence,
    (unhealthy_variance + if(unhealthy_variance < shared_variance, 1, -1) * shared_variance) / people ** 2
        as prevalence_variance
from shares
