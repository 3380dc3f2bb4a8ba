-- The share of a year's deaths that usually falls in each month, by broad band of age. It is measured
-- on the baseline years and drawn towards the shipped pattern, first at all ages and then in each band.
with baseline as (
    {{ baseline_years() }}
),

months as (
    select
        timeline_id,
        year,
        month,
        {{ broad_band('age') }} as band,
        sum(deaths) as band_deaths,
        sum(band_deaths) over whole_year * {{ month_length('monthly') }} as even_deaths
    from {{ ref('int_monthly_deaths') }} as monthly
    semi join baseline using (year)
    where is_held and completeness > 0.9
    group by timeline_id, year, month, band
    window whole_year as (partition by timeline_id, year, band)
    qualify count(*) over whole_year = 12
),

measured as (
    select
        timeline_id,
        month,
        band,
        sum(band_deaths) as deaths,
        sum(even_deaths) as even_deaths
    from months
    group by all
),

shipped as (
    select * from {{ ref('seasonal_factors') }}
),

years as (
    select distinct
        timeline_id,
        year,
        {{ broad_band('age') }} as band
    from {{ ref('int_projected_populations') }}
),

{% set weight = 1500 %}
factors as (
    select
        years.*,
        shipped.month,
        own.deaths / nullif(own.even_deaths, 0) as measured_factor,
        shipped.factor * coalesce(
            (all_ages.deaths + {{ weight }}) / (all_ages.even_deaths * shipped_all.factor + {{ weight }}), 1
        ) as usual,
        (own.deaths + {{ weight }} * usual) / (own.even_deaths + {{ weight }}) as shrunk,
        if(years.band < 0 or shrunk is null, usual, shrunk)
        * day(last_day(make_date(years.year, shipped.month, 1))) as weight
    from years
    inner join shipped on years.band = shipped.band
    inner join shipped as shipped_all on shipped.month = shipped_all.month and shipped_all.band = -1
    left join measured as own
        on years.timeline_id = own.timeline_id and shipped.month = own.month and years.band = own.band
    left join measured as all_ages
        on years.timeline_id = all_ages.timeline_id and shipped.month = all_ages.month and all_ages.band = -1
)

select
    timeline_id,
    year,
    month,
    band,
    measured_factor,
    weight / sum(weight) over (partition by timeline_id, year, band) as share
from factors
