-- A small area's pooled period may start or end one year beyond its population's file. At the ages
-- that it then lacks, the nearest year stands in for that one. The counties of a state are held to
-- the state's own count, if that is within a fifth of their sum. Larger areas sum the results.
with keys as (
    select * from {{ ref('int_series_keys') }}
    where year_from < year_to
),

areas as (
    select * from {{ ref('int_areas') }}
    where area_type in ('county', 'custom') and grouping is null
),

memberships as (
    select * from {{ ref('int_memberships') }}
    where year_from < year_to and not is_optional
),

pooled as (
    select * from {{ ref('int_period_counts') }}
    semi join keys using (series_id)
    where {{ is_for_tables() }}
),

given as (
    select * from pooled
    where measure = 'population'
),

years as (
    select
        *,
        unnest(generate_series(year_from, year_to)) as year
    from keys
    semi join areas using (area_key)
    where series_id in (
            select pooled.series_id from pooled
            where pooled.measure = 'deaths'
        )
),

{% set attributes = dict(dict.fromkeys(count_flags().split(), 'bool_or'), race_basis='min', vintage='max') %}
{% set is_free %}
    not exists (
        select 1 from given
        where
            given.series_id = cells.series_id and given.edition = cells.edition
            and given.age < cells.age_end and given.age_end > cells.age
    )
{% endset %}

extended as (
    select
        years.series_id,
        annual.edition,
        annual.age,
        annual.age_end,
        {% for column, merge in attributes.items() %}
            {{ merge }}(annual.{{ column }}) as {{ column }},
        {% endfor %}
        if(min(years.year) > years.year_from, years.year_from, years.year_to) as carried_year,
        if(carried_year = years.year_from, arg_min(annual.value, years.year), arg_max(annual.value, years.year))
            as imputed,
        sum(annual.value) as known
    from years
    inner join {{ ref('int_population_vintages') }} as annual
        on annual.series_id = {{ series_id('years.year', 'years.year', 'years.area_key') }}
    group by years.series_id, years.year_from, years.year_to, annual.edition, annual.age, annual.age_end
    having count(*) = years.year_to - years.year_from and max(years.year) - min(years.year) = count(*) - 1
),

wanted as (
    select * from extended as cells
    where {{ is_free }}
),

county_sums as (
    select
        memberships.series_id,
        wanted.edition,
        wanted.age,
        wanted.age_end,
        sum(wanted.known + wanted.imputed) as people,
        list(wanted.series_id) as member_ids
    from wanted
    inner join memberships on wanted.series_id = memberships.member_series_id and memberships.step = 'states'
    group by memberships.series_id, memberships.member_count, wanted.edition, wanted.age, wanted.age_end
    having count(*) = memberships.member_count
),

factors as (
    select
        unnest(sums.member_ids) as series_id,
        sums.edition,
        sums.age,
        sum(given.value) / sums.people as factor,
        max(given.vintage) as vintage,
        bool_or(given.is_other_vintage) as is_other_vintage
    from county_sums as sums
    inner join given
        on
            sums.series_id = given.series_id and sums.edition = given.edition
            and sums.age <= given.age and sums.age_end >= given.age_end
    group by sums.member_ids, sums.edition, sums.age, sums.age_end, sums.people
    having sum(given.age_end - given.age) = sums.age_end - sums.age and factor between 0.8 and 1.2
),

carried as (
    select
        wanted.* exclude (known) replace (
            wanted.imputed * coalesce(factors.factor, 1) as imputed,
            if(factors.factor is null, wanted.vintage, factors.vintage) as vintage,
            coalesce(factors.is_other_vintage, wanted.is_other_vintage) as is_other_vintage
        ),
        (wanted.known + wanted.imputed) * coalesce(factors.factor, 1) as value,
        factors.factor is not null as is_held
    from wanted
    left join factors using (series_id, edition, age)
),

{% for step in ['states', 'areas'] %}
    {% set before = 'carried' if loop.first else 'with_states' %}
    {{ step }}_members as (
        select
            cells.* replace (memberships.series_id as series_id, true as is_summed),
            if(cells.is_other_vintage, cells.value, 0) as of_other_vintage,
            memberships.member_count
        from (
            select * from {{ before }}
            union all by name
            select * from given
        ) as cells
        inner join memberships on cells.series_id = memberships.member_series_id and memberships.step = '{{ step }}'
        where memberships.series_id in (
                select wholes.series_id from memberships as wholes
                semi join {{ before }} on wholes.member_series_id = {{ before }}.series_id
            )
    ),

    {{ regroup(
        step ~ '_sums', step ~ '_members', ['series_id', 'edition'], ['value', 'imputed', 'of_other_vintage'],
        members='member_count', attributes=dict(attributes, carried_year='min', is_held='bool_and')
    ) }},

    with_{{ step }} as (
        select * from {{ before }}
        union all by name
        select * exclude (of_other_vintage) replace (of_other_vintage > value / 10 as is_other_vintage)
        from {{ step }}_sums as cells
        where {{ is_free }}
    ){{ ',' if not loop.last }}
{% endfor %}

select
    'population' as measure,
    *,
    value as lower,
    value as upper,
    0::double as variance
from with_areas
