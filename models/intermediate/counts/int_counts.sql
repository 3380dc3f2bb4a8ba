-- One set of counts for each series, pooled periods included. Population is chosen in three
-- bands of age (under 15, 15-64, 65+), each whole from the best vintage that has all of it: the
-- year's own, else the nearest later one, and an older year's population only as a last resort.
with events as (
    select * from {{ ref('int_events') }}
),

populations as (
    select * from {{ ref('int_populations') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

death_bases as (
    select distinct
        series_id,
        edition
    from events
    where measure = 'deaths'
),

-- Bridged-race and single-race counts of a group never meet in one series.
matching_events as (
    select events.* from events
    left join death_bases on events.series_id = death_bases.series_id
    where events.edition = coalesce(death_bases.edition, events.edition) or events.race_basis is null
),

banded as (
    select
        populations.*,
        (populations.age >= 15)::integer + (populations.age >= 65)::integer as band
    from populations
    left join death_bases on populations.series_id = death_bases.series_id
    where populations.edition_basis in ('any', coalesce(death_bases.edition, populations.edition_basis))
),

bands as (
    select
        series_id,
        band,
        edition
    from banded
    group by series_id, band, edition
    qualify row_number() over (
            partition by series_id, band
            order by
                sum(age_end - age) desc,
                bool_or(is_stale),
                sum(imputed) > 0,
                abs(min(assumed_vintage) - if(bool_or(is_stale), 9999, 0)),
                edition
        ) = 1
),

chosen as (
    select
        banded.* exclude (band, assumed_vintage, edition_basis) replace (
            coalesce(death_bases.edition, banded.edition_basis) as edition,
            banded.assumed_vintage
            != arg_max(banded.assumed_vintage, banded.age) over (partition by banded.series_id) as is_borrowed
        )
    from banded
    semi join bands using (series_id, band, edition)
    left join death_bases on banded.series_id = death_bases.series_id
),

annual as (
    select * from matching_events
    union all by name
    select * from chosen
),

{{ roll_up('pooled', 'annual', 'memberships', 'periods') }}

select
    measure,
    series_id,
    age,
    age_end,
    value,
    imputed,
    race_basis,
    vintage,
    is_provisional,
    data_as_of,
    is_stale,
    is_civilian,
    is_borrowed
from pooled
