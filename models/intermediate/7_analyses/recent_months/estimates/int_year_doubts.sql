-- Why a year's monthly results need care, by its latest table: that table's counts are in doubt or have a
-- caution, or the population has moved too far from it, by a tenth in all or a fifth in a broad band of ages.
with years as (
    select * from {{ ref('int_timeline_years') }}
    where ages is not null
),

bands as (
    select
        timeline_id,
        year,
        {{ broad_band('age') }} as band,
        sum(population) as people
    from {{ ref('int_projected_populations') }}
    where population is not null
    group by all
),

placed as (
    select
        bands.*,
        years.year as table_year,
        years.is_doubtful,
        years.input_caution
    from bands
    asof inner join years on bands.timeline_id = years.timeline_id and bands.year >= years.year
)

select
    placed.timeline_id,
    placed.year,
    if(placed.is_doubtful, format('It rests on the counts of {}, which are in doubt.', placed.table_year), null)
        as of_counts,
    placed.input_caution as of_input,
    case
        when
            abs(sum(placed.people - tabled.people)) > 0.1 * sum(tabled.people)
            or bool_or(abs(placed.people - tabled.people) > 0.2 * tabled.people + 100)
            then format('Its population is far from that of {}: check it.', placed.table_year)
    end as of_population
from placed
inner join bands as tabled
    on placed.timeline_id = tabled.timeline_id and placed.table_year = tabled.year and placed.band = tabled.band
group by placed.timeline_id, placed.year, placed.table_year, placed.is_doubtful, placed.input_caution
