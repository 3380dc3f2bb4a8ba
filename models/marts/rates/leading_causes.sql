-- The rankable causes by number of deaths, for all ages and by age band, where the count may be shown.
with causes as (
    select * from {{ ref('int_leading_causes') }}
),

series as (
    select * from {{ ref('int_rate_series') }}
)

select
    {{ rate_keys('series', 'causes') }},
    causes.age_band,
    if(causes.age_band = 'all', null, bands.age)::integer as age,
    causes.rank,
    causes.cause,
    coalesce(short_names.short_name, causes.cause) as short_name,
    round(causes.deaths)::bigint as deaths,
    causes.is_exact as is_count_exact,
    causes.percent,
    causes.caution,
    causes.is_protected as is_rounded
from causes
inner join series on causes.series_id = series.series_id
inner join {{ ref('age_bands') }} as bands on causes.age_band = bands.age_band
left join {{ ref('cause_short_names') }} as short_names on causes.cause = short_names.cause
where not causes.is_small
