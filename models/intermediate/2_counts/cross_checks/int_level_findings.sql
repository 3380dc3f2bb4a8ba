-- Each series against the nation and its parent area.
with series as (
    select * from {{ ref('int_checked_series') }}
    inner join {{ ref('cross_check_limits') }} using (scale)
),

with_parents as (
    select
        series.*,
        parents.area_name as parent_name,
        parents.ex as parent_ex,
        series.deaths > 1.05 * parents.deaths + 10 or series.people > 1.1 * parents.people as exceeds_parent
    from series
    left join series as parents
        on
            series.parent_area_key = parents.area_key
            and series.period = parents.period
            and series.sex = parents.sex
            and series.population_group = parents.population_group
),

-- The nearer of the two is the judge, as the parent's counts may be the wrong ones.
levels as (
    select
        *,
        coalesce(abs(ex - parent_ex) < abs(ex - national_ex), false) as is_near_parent,
        ex - if(is_near_parent, parent_ex, national_ex) as years,
        abs(years) - 3 * least(se_ex, ex / 25) - epidemic / 2 - 0.25 * years_from_shipped as excess
    from with_parents
)

select
    series_id,
    'level' as kind,
    excess > if(years < 0, below_wrong, above_wrong) as is_wrong,
    years,
    format(
        'its counts as given imply a life expectancy {:.0f} years {} that of {}, so its deaths and '
        || 'population may not be of the same people and years',
        abs(years), if(years < 0, 'below', 'above'), if(is_near_parent, parent_name, 'the nation')
    ) as finding
from levels
where excess > if(years < 0, below_doubtful, above_doubtful)
union all
select
    series_id,
    'parent' as kind,
    false as is_wrong,
    0 as years,
    format('it has more deaths or people than {}, which it lies in', parent_name) as finding
from with_parents
where exceeds_parent
