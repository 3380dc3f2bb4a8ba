-- Where a small area's deaths start at age 1, its population of 0-4 is split as its state's is, or
-- else evenly. A region of an ordered grouping also borrows its members' states' infant death rate,
-- which is taken to be right to within a quarter.
with keys as (
    select * from {{ ref('int_series_keys') }}
),

areas as (
    select * from {{ ref('int_areas') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
    where step = 'areas'
),

under_five as (
    select * from {{ ref('int_period_counts') }}
    where age between 0 and 4 and age_end <= 5 and measure in ('deaths', 'population') and {{ is_for_tables() }}
    union all by name
    select * exclude (carried_year, is_held) from {{ ref('int_carried_populations') }}
    where age_end <= 5
),

children as (
    select
        series_id,
        edition,
        min(age) filter (where measure = 'deaths') as first_age,
        sum(value) filter (where measure = 'deaths' and age_end = 1) as infant_deaths,
        sum(value) filter (where measure = 'population' and age_end = 1) as infants,
        sum(value) filter (where measure = 'population') as people
    from under_five
    group by series_id, edition
    having sum(age_end - age) filter (where measure = 'population') = 5
),

wanting as (
    select
        keys.*,
        children.edition,
        children.people,
        areas.ancestor_keys,
        areas.grouping_order
    from children
    inner join keys using (series_id)
    inner join areas using (area_key)
    where children.first_age = 1 and areas.area_type in ('county', 'custom')
),

-- A region takes its members' rates too, whatever their own deaths.
borrowers as (
    select
        series_id,
        series_id as part_id,
        edition,
        false as is_member
    from wanting
    union all
    select
        wanting.series_id,
        memberships.member_series_id as part_id,
        wanting.edition,
        true as is_member
    from wanting
    inner join memberships
        on
            wanting.area_key = memberships.area_key and wanting.sex = memberships.sex
            and wanting.population_group = memberships.population_group
            and (wanting.series_id = memberships.series_id or (
                wanting.year_to = memberships.year_from and wanting.year_to = memberships.year_to
                and wanting.series_id not in (select pooled.series_id from memberships as pooled)
            ))
    where wanting.grouping_order is not null
),

larger_areas as (
    select
        borrowers.*,
        unnest(areas.ancestor_keys) as larger_key,
        generate_subscripts(areas.ancestor_keys, 1) as distance
    from borrowers
    inner join keys on borrowers.part_id = keys.series_id
    inner join areas using (area_key)
),

from_states as (
    select
        larger_areas.series_id,
        larger_areas.part_id,
        larger_areas.edition,
        larger_areas.is_member,
        arg_min(states.infants / states.people, larger_areas.distance) as share,
        arg_min(states.infant_deaths / states.infants, larger_areas.distance) as rate
    from larger_areas
    inner join keys on larger_areas.series_id = keys.series_id
    inner join children as states
        on
            states.series_id = {{ series_id(area_key='larger_areas.larger_key') }}
            and larger_areas.edition = states.edition
    where len(larger_areas.larger_key) = 2 and states.infants > 0
    group by all
),

rates as (
    select
        borrowers.series_id,
        borrowers.edition,
        weighted_avg(from_states.rate, parts.people) as rate
    from borrowers
    left join from_states using (series_id, part_id, edition, is_member)
    left join children as parts on borrowers.part_id = parts.series_id and borrowers.edition = parts.edition
    where borrowers.is_member
    group by all
    having count(from_states.rate * parts.people) = count(*)
),

splits as (
    select
        cells.*,
        unnest([0, 1]) as part_age,
        unnest([coalesce(from_states.share, 0.2), 1 - coalesce(from_states.share, 0.2)]) as share
    from under_five as cells
    semi join wanting using (series_id, edition)
    left join from_states
        on cells.series_id = from_states.series_id and cells.edition = from_states.edition and not from_states.is_member
    where cells.measure = 'population' and cells.age = 0 and cells.age_end = 5
),

populations as (
    select
        * exclude (part_age, share) replace (
            part_age as age,
            if(part_age = 0, 1, 5) as age_end,
            value * share as value,
            value * share as lower,
            value * share as upper,
            greatest(imputed, value / 5) * share as imputed
        )
    from splits
),

infants as (
    select
        series_id,
        edition,
        value
    from (
        select * from populations
        union all by name
        select * from under_five
    ) as cells
    where measure = 'population' and age_end = 1
),

deaths as (
    select
        cells.* exclude (value, lower, upper, imputed, variance) replace (0 as age, 1 as age_end),
        infants.value * rates.rate as borrowed
    from under_five as cells
    inner join rates using (series_id, edition)
    inner join infants using (series_id, edition)
    where cells.measure = 'deaths' and cells.age = 1
)

select * from populations
union all by name
select
    * exclude (borrowed),
    borrowed as value,
    borrowed as lower,
    borrowed as upper,
    borrowed as imputed,
    pow(borrowed / 4, 2) as variance
from deaths
