-- Each month's deaths in each release, with the sums over sexes and areas. Parts add up as they do
-- in the latest year that has the sum, at the ages that they all give alike.
with staged as (
    select * from {{ ref('stg_monthly_deaths') }}
    where upper is not null
),

files as (
    select * from {{ ref('stg_files') }}
),

given as (
    select
        {{ timeline_id('staged') }} as timeline_id,
        staged.year,
        staged.month,
        {{ as_of('staged.is_provisional', 'coalesce(staged.data_as_of, files.exported_on)') }} as as_of,
        staged.age,
        staged.age_end,
        staged.is_partial,
        staged.lower,
        staged.upper,
        {{ cell_key('staged', 'year, month, area_key, sex, population_group, age, age_end') }} as cell_key
    from staged
    inner join files on staged.file_id = files.file_id
    qualify dense_rank() over (
            partition by timeline_id, staged.year
            order by staged.population_group != 'all' and staged.race_basis is not distinct from 'bridged'
        ) = 1
),

parts as (
    select
        step,
        series_id[6:] as timeline_id,
        member_series_id[6:] as member_id,
        year_to as first_year,
        coalesce(min(year_to) over later, 9999) as end_year,
        member_count,
        is_optional
    from {{ ref('int_memberships') }}
    where year_from = year_to and year_to <= (select max(staged.year) from staged)
    window later as (
        partition by step, series_id[6:] order by year_to range between 1 following and unbounded following
    )
),

{% set keys = 'timeline_id, year, month, as_of, age, age_end' %}
with_none as (
    select * from given
    qualify
        row_number() over (partition by {{ keys }} order by is_partial asc, upper - lower asc, lower desc) = 1
        -- A provisional count with no date yields to any that has one.
        and (as_of != {{ final_date() }} - 1 or as_of = min(as_of) over (partition by timeline_id, year, month))
),

{% for step, before in [('sexes', 'none'), ('states', 'sexes'), ('areas', 'states')] %}
    summed_{{ step }} as (
        select
            parts.timeline_id,
            cells.year,
            cells.month,
            cells.as_of,
            cells.age,
            cells.age_end,
            bool_or(cells.is_partial) as is_partial,
            sum(cells.lower) as lower,
            sum(cells.upper) as upper,
            sum(cells.cell_key)::bigint as cell_key
        from with_{{ before }} as cells
        inner join parts on cells.timeline_id = parts.member_id
        where parts.step = '{{ step }}' and cells.year >= parts.first_year and cells.year < parts.end_year
        group by all
        having count_if(not parts.is_optional) >= max(parts.member_count)
    ),

    with_{{ step }} as (
        select * from with_{{ before }}
        union all
        select * from summed_{{ step }}
        anti join with_{{ before }} using ({{ keys }})
    ){{ ',' if not loop.last }}
{% endfor %}

select * from with_areas
