-- Months add up to a year only where the yearly files leave something to add. Where those give a
-- series, or all its parts, in age groups at least as fine, the sums of its months are not used.
with deaths as not materialized (
    select
        *,
        if(population_group = 'all', 'any', coalesce(race_basis, 'single')) as basis
    from {{ yearly_counts(['deaths']) }}
    where not is_partial and age_end > 0
),

summed_years as (
    select distinct year_to from deaths
    where is_of_months
),

states as (
    select * from {{ ref('states') }}
    where area_code != '00'
),

-- One bit for each abridged age at which an age group starts or ends.
{% set edges = [0, 1, 200] + range(5, 101, 5) | list %}
grids as (
    select
        {{ series_keys() }},
        deaths.basis,
        deaths.is_of_months,
        bit_or(
            coalesce(1 << list_position({{ edges }}, greatest(deaths.age, 0)), 0)
            | coalesce(1 << list_position({{ edges }}, deaths.age_end), 0)
        ) as grid
    from deaths
    where
        deaths.upper is not null
        and deaths.year_to in (select summed_years.year_to from summed_years)
    group by all
),

yearly as (
    select * exclude (is_of_months) from grids
    where not is_of_months
),

with_both_sexes as (
    select * from yearly
    union all by name
    select
        * exclude (sex, grid),
        'total' as sex,
        bit_and(grid) as grid
    from yearly
    where sex != 'total'
    group by all
    having count(*) = 2
),

by_area as (
    select
        * exclude (grid),
        bit_or(grid) as grid
    from with_both_sexes
    group by all
),

with_nation as (
    select * from by_area
    union all by name
    select
        * exclude (area_key, grid),
        '00' as area_key,
        bit_and(grid) as grid
    from by_area
    where area_key in (select states.area_code from states)
    group by all
    having count(*) = (select count(*) from states)
),

judged as (
    select
        {{ series_keys() }},
        basis,
        bool_or(months.grid & years.grid = months.grid) is true as is_needless
    from grids as months
    left join with_nation as years using ({{ series_keys() }}, basis)
    where months.is_of_months
    group by all
)

select {{ series_id() }} as series_id from judged
group by all
having bool_and(is_needless)
