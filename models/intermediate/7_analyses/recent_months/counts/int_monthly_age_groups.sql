-- Each release's months on the timeline's age groups. The estimates of hidden counts, from int_hidden_cells, are
-- held to the year's count of the same release as well as to their month's total. A wider group is then split
-- like the deaths of the years before.
{% set month = 'timeline_id, year, month, as_of' %}
with grid as (
    select * from {{ ref('int_projected_populations') }}
    where age >= 0 and usual_deaths is not null
),

releases as (
    select * from {{ ref('int_monthly_releases') }}
    semi join grid using (timeline_id, year)
),

years as (
    select * from {{ ref('int_timeline_years') }}
),

by_age as (
    select
        releases.*,
        grid.age is not null as is_edge
    from releases
    left join grid using (timeline_id, year, age)
    where releases.age >= 0
),

{{ regroup(
    'merged', 'by_age', month.split(', '), ['deaths', 'lower', 'upper', 'variance'], is_edge='is_edge',
    attributes={'is_partial': 'bool_or'}
) }},

groups as (
    select distinct
        timeline_id,
        year,
        age,
        age_end
    from merged
),

shares as (
    select
        groups.*,
        grid.age as grid_age,
        grid.usual_deaths / sum(grid.usual_deaths) over whole as share,
        sum(grid.deaths) over whole as yearly_deaths
    from groups
    inner join grid
        on
            groups.timeline_id = grid.timeline_id and groups.year = grid.year
            and groups.age <= grid.age and groups.age_end >= grid.age_end
    where {{ is_narrow('groups.age', 'groups.age_end') }}
    window whole as (partition by groups.timeline_id, groups.year, groups.age, groups.age_end)
    qualify sum(grid.age_end - grid.age) over whole = groups.age_end - groups.age
),

cells as (
    select
        merged.*,
        {{ hash_of('timeline_id, year, month, as_of, age') }} as cell_id,
        {{ hash_of('timeline_id, year, as_of') }} as fit_id,
        {{ hash_of('timeline_id, year, as_of, age, age_end') }} as year_id,
        merged.deaths as estimate,
        shares.yearly_deaths
    from merged
    inner join shares using (timeline_id, year, age, age_end)
    where shares.grid_age = merged.age
),

totals as (
    select
        {{ month }},
        bool_or(is_partial) as is_partial,
        max(deaths) filter (where age_end = 200) as deaths,
        max(variance) filter (where age_end = 200) as variance,
        max(lower) filter (where age_end = 200) as lower,
        max(upper) filter (where age_end = 200) as upper,
        coalesce(max(lower) filter (where age_end = 0), 0) as fewest_unstated,
        max(upper) filter (where age_end = 0) as most_unstated
    from releases
    where age = -1
    group by all
),

-- What each total leaves for its hidden cells.
remainders as (
    select
        0 as level,
        cells.year_id as total_id,
        list(cells.cell_id) filter (where cells.lower < cells.upper) as cell_ids,
        max(cells.yearly_deaths) - sum(if(cells.lower = cells.upper, cells.lower, 0)) as total_upper,
        total_upper as total_lower
    from cells
    semi join years using (timeline_id, year, as_of)
    group by cells.year_id
    having count(cells.yearly_deaths) = 12
    union all
    select
        1 as level,
        {{ hash_of(month) }} as total_id,
        list(cells.cell_id) filter (where cells.lower < cells.upper) as cell_ids,
        max(totals.upper - totals.fewest_unstated) - sum(if(cells.lower = cells.upper, cells.lower, 0)) as total_upper,
        total_upper - max(totals.upper - totals.lower + least(totals.most_unstated - totals.fewest_unstated, 9))
            as total_lower
    from cells
    inner join totals using ({{ month }})
    group by {{ month }}
    having sum(cells.age_end - cells.age) = 200 and total_upper is not null
),

links as (
    select
        * exclude (cell_ids),
        unnest(cell_ids) as cell_id
    from remainders
),

{{ fit_to_totals('fitted', 'cells', 'links') }},

filled as (
    select cells.* replace (coalesce(fitted.value, cells.deaths) as deaths)
    from cells
    left join fitted on cells.cell_id = fitted.cell_id
),

sums as (
    select
        {{ month }},
        bool_or(is_partial) as is_partial,
        sum(deaths) as deaths,
        sum(variance) as variance
    from filled
    group by all
    having sum(age_end - age) = 200
)

select
    {{ month }},
    shares.grid_age as age,
    filled.is_partial,
    filled.deaths * shares.share as deaths,
    filled.variance * shares.share as variance,
    filled.lower = filled.upper as is_exact
from filled
inner join shares using (timeline_id, year, age, age_end)
union all
select
    {{ month }},
    -1 as age,
    coalesce(totals.is_partial, sums.is_partial) as is_partial,
    least(greatest(coalesce(sums.deaths + totals.fewest_unstated, totals.deaths), totals.lower), totals.upper)
        as deaths,
    if(totals.lower = totals.upper, 0, coalesce(sums.variance, totals.variance)) as variance,
    coalesce(totals.lower = totals.upper, sums.variance < sums.deaths / 20) as is_exact
from totals
full join sums using ({{ month }})
where coalesce(sums.deaths, totals.lower) is not null
