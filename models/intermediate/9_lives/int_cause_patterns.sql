-- Each cause's deaths against those expected from the parent's rates by age, at the series' own level of all deaths.
-- By Chernoff's bound, a series has one chance in twenty at most of any cause being called high by chance.
with cells as (
    select * from {{ ref('int_band_deaths') }}
    where has_every_age and cause_list != 'detailed' and cause != 'Unknown cause'
),

lists as (
    select distinct
        series_id,
        cause_list
    from cells
),

parents as (
    select
        lists.series_id,
        lists.cause_list,
        arg_min(ancestors.ancestor_id, ancestors.distance) as parent_id
    from lists
    inner join {{ ref('int_ancestors') }} as ancestors on lists.series_id = ancestors.series_id
    semi join lists as theirs on ancestors.ancestor_id = theirs.series_id and lists.cause_list = theirs.cause_list
    group by all
),

expected as (
    select
        parents.*,
        theirs.cause,
        sum(own.population * theirs.deaths / theirs.population) as expected
    from parents
    inner join cells as own on parents.series_id = own.series_id and own.cause_list = 'all'
    inner join cells as theirs
        on parents.parent_id = theirs.series_id and parents.cause_list = theirs.cause_list and own.age = theirs.age
    group by all
    having expected >= 1
),

observed as (
    select
        series_id,
        cause_list,
        cause,
        sum(deaths) as deaths,
        sum(variance) as variance
    from cells
    group by all
),

levelled as (
    select
        series_id,
        cause_list,
        cause,
        observed.deaths,
        observed.variance,
        expected.expected * max(if(cause_list = 'all', observed.deaths / expected.expected, null)) over own as due,
        count_if(cause_list != 'all') over own as tested
    from expected
    left join observed using (series_id, cause_list, cause)
    window own as (partition by series_id)
)

select
    series_id,
    cause_list,
    cause,
    deaths / due as ratio_to_expected,
    deaths > 1.2 * due and (deaths * ln(deaths / due) - deaths + due) * deaths / variance > ln(20 * tested)
        as is_unusually_high
from levelled
where cause_list != 'all' and due > 0 and deaths > 0
