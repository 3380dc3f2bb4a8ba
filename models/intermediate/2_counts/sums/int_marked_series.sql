-- The series that a synthetic file says anything of, or a protected one the deaths of, and the sums that
-- hold one. Synthetic months and surveys are subjects of their own, as no life table rests on them.
{% set place = 'year_from, year_to, area_key, population_group' %}
with recursive given as (
    select distinct
        {{ place }},
        if(month > 0, 'months', 'counts') as subject,
        files.is_synthetic,
        protected.is_protected and measure like '%deaths' as is_protected
    from {{ ref('stg_counts') }}
    inner join {{ ref('stg_files') }} as files using (file_id)
    inner join {{ ref('int_protected_files') }} as protected using (file_id)
),

named as (
    select
        {{ place }},
        subject
    from given
    where is_synthetic and subject = 'counts'
    union
    select
        {{ place }},
        if(subject = 'months', 'protected months', 'protected') as subject
    from given
    where is_protected
    union
    select
        {{ place }},
        'months' as subject
    from {{ ref('int_series_keys') }}
    where (area_key, population_group, 'months', true) in (
            select (given.area_key, given.population_group, given.subject, given.is_synthetic) from given
        )
    union
    select
        {{ place }},
        'prevalence' as subject
    from {{ ref('stg_prevalence') }}
    inner join {{ ref('stg_files') }} as files using (file_id)
    where files.is_synthetic
),

wholes as (
    select distinct {{ place }} as name from {{ ref('int_group_sums') }}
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
