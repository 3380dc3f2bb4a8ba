-- The series that a synthetic file says anything of, or a protected one the deaths of, and the sums that
-- hold one. Synthetic months and surveys are subjects of their own, as no life table rests on them.
with recursive files as (
    select * from {{ ref('stg_files') }}
    where is_synthetic
),

keys as (
    select * from {{ ref('int_series_keys') }}
),

months as (
    select * from {{ ref('stg_monthly_deaths') }}
    semi join files using (file_id)
),

wholes as (
    select distinct
        year_from,
        year_to,
        area_key,
        population_group as name
    from {{ ref('int_group_sums') }}
),

named as (
    {% for model in ['deaths', 'population', 'births', 'medicare', 'cause_deaths', 'prevalence'] %}
        select distinct
            '{{ "prevalence" if model == "prevalence" else "counts" }}' as subject,
            year_from,
            year_to,
            area_key,
            population_group
        from {{ ref('stg_' ~ model) }}
        semi join files using (file_id)
        union
    {% endfor %}
    {% for model in ['deaths', 'births', 'medicare', 'cause_deaths'] %}
        select distinct
            'protected' as subject,
            {{ series_keys() | replace('sex, ', '') }}
        from {{ ref('stg_' ~ model) }}
        semi join {{ ref('int_protected_files') }} as protected
            on stg_{{ model }}.file_id = protected.file_id and protected.is_protected
        where measure like '%deaths'
        union
    {% endfor %}
    select distinct
        'protected months' as subject,
        {{ series_keys() | replace('sex, ', '') }}
    from {{ ref('stg_monthly_deaths') }} as counts
    semi join {{ ref('int_protected_files') }} as protected on counts.file_id = protected.file_id and protected.is_protected
    union
    select distinct
        'months' as subject,
        keys.year_from,
        keys.year_to,
        area_key,
        population_group
    from keys
    semi join months using (area_key, population_group)
),

-- One sex's figures may rest on counts of both, and the whole's on those of its groups.
marked as (
    select
        subject,
        {{ series_id(sex='sexes.sex', population_group='unnest(list_distinct([population_group, wholes.name]))') }}
            as series_id
    from named
    cross join (values ('male'), ('female'), ('total')) as sexes (sex)
    left join wholes using (year_from, year_to, area_key)
    union
    select
        marked.subject,
        memberships.series_id
    from marked
    inner join {{ ref('int_memberships') }} as memberships on marked.series_id = memberships.member_series_id
)

select * from marked
