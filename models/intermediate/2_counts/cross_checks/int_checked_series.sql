-- A first life expectancy for each usable series, for the cross-checks to compare: an abridged
-- table's, with nothing borrowed, and null where the counts give none. Beside it are the nation's
-- for that period as shipped, and how far that lies below the best of the five years before,
-- and the limits of the checks for a place of its size.
with series as (
    select * from {{ ref('int_counted_series') }}
),

groups as (
    select * replace (deaths * certainty as deaths, population * certainty as population)
    from {{ ref('int_checked_groups') }}
),

nation as (
    select * from {{ ref('usual_life_expectancy') }}
    where area_key = '00'
),

tables as (
    select
        series_id,
        scale,
        abridged_table({{ age_groups() }}, 'nan', 'nan') as life_table
    from groups
    group by series_id, scale
),

years as (
    select distinct
        period,
        sex,
        unnest(generate_series(year_from, year_to)) as year
    from series
),

nearest_years as (
    select
        years.period,
        years.sex,
        nation.ex,
        nation.epidemic,
        abs(years.year - nation.year) as distance
    from years
    inner join nation on years.sex = nation.sex
    qualify row_number() over (partition by years.period, years.sex, years.year order by distance, nation.year) = 1
),

periods as (
    select
        period,
        sex,
        avg(ex) as national_ex,
        avg(epidemic) as epidemic,
        avg(distance) as years_from_shipped
    from nearest_years
    group by period, sex
)

select
    series.*,
    limits.*,
    series.person_years / (series.year_to - series.year_from + 1) as people,
    if(tables.life_table.status = 'ok', tables.life_table.ex[1], null) as ex,
    if(tables.life_table.status = 'ok', tables.life_table.se_ex[1], null) as se_ex,
    periods.* exclude (period, sex)
from series
inner join tables on series.series_id = tables.series_id
inner join {{ ref('cross_check_limits') }} as limits on tables.scale = limits.scale
inner join periods on series.period = periods.period and series.sex = periods.sex
