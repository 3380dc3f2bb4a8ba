-- Recent figures join the yearly series: each is the figure of the years that it lies in, plus how far its
-- direct figure departs from theirs. So twelve months to December are that year's. Where the yearly figure
-- is modelled, the area's own departure counts as far as its own deaths do, and that of its peers for the rest.
with tables as (
    select * from {{ ref('int_recent_tables') }}
),

years as (
    select * from {{ ref('int_timeline_years') }}
    where table_id is not null
),

departures as (
    select
        tables.*,
        timelines.peers_id,
        this_year.own_weight,
        this_year.expected_error,
        {% for column in ['ex', 'direct_ex'] %}
            {{ blend(
                'this_year.' ~ column, 'coalesce(year_before.' ~ column ~ ', this_year.' ~ column ~ ')', 'tables.share_of_year'
            ) }} as yearly_{{ column }},
        {% endfor %}
        tables.ex - yearly_direct_ex as departure
    from tables
    inner join {{ ref('int_timelines') }} as timelines on tables.timeline_id = timelines.timeline_id
    inner join years as this_year on tables.timeline_id = this_year.timeline_id and tables.table_year = this_year.year
    asof left join years as year_before
        on tables.timeline_id = year_before.timeline_id and tables.year > year_before.year
),

peers as (
    select
        peers_id,
        kind,
        year,
        month,
        weighted_avg(departure, pow(se_ex, -2)) as of_peers
    from departures
    group by all
)

select
    * exclude (peers_id, further_variance, yearly_direct_ex, yearly_ex, departure, of_peers) replace (
        yearly_ex + {{ blend('departure', 'of_peers', 'own_weight') }} as ex,
        sqrt(own_weight * pow(se_ex, 2) + further_variance) as se_ex
    )
from departures
inner join peers using (peers_id, kind, year, month)
