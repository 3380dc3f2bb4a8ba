-- Life expectancy at birth in each twelve months and each unfinished year, on the age groups and births
-- of the latest yearly table. A window's population is that at its middle, and so is its correction of
-- the oldest ages. An unfinished year also gets the year before, which may have no table.
with grid as (
    select
        {% for column in ['population', 'years_projected'] %}
            lag({{ column }}) over by_year as {{ column }}_before,
        {% endfor %}
        *
    from {{ ref('int_projected_populations') }}
    where age >= 0
    window by_year as (partition by timeline_id, age order by year)
),

usable as (
    select * from {{ ref('int_usable_months') }}
    where is_by_age and skip_code is null
),

nowcasts as (
    select * from {{ ref('int_nowcast_deaths') }}
    inner join grid using (timeline_id, year, age)
),

years as (
    select * from {{ ref('int_recent_years') }}
    where table_id is not null
),

windows as (
    select
        'rolling' as kind,
        timeline_id,
        year,
        month,
        age,
        min(monthly.as_of) over twelve as as_of,
        sum(monthly.deaths * grid.table_factor) over twelve as deaths,
        sum(monthly.deaths * grid.table_factor * (1 - monthly.completeness)) over twelve as late_deaths,
        sum(monthly.variance) over twelve as variance,
        {{ blend('grid.population', 'grid.population_before', '(month / 12)') }} as population,
        {{ blend('sqrt(grid.years_projected)', 'sqrt(grid.years_projected_before)', '(month / 12)') }} as projected
    from {{ ref('int_monthly_deaths') }} as monthly
    semi join usable using (timeline_id, year, month)
    inner join grid using (timeline_id, year, age)
    window twelve as (partition by timeline_id, age order by year * 12 + month range 11 preceding)
    qualify count(*) over twelve = 12
    union all by name
    select
        'nowcast' as kind,
        timeline_id,
        year,
        through_month as month,
        age,
        as_of,
        deaths_so_far + deaths_to_come as deaths,
        late_deaths,
        deaths_to_come,
        swing,
        variance,
        population,
        sqrt(years_projected) as projected
    from nowcasts
    union all by name
    select
        'year_before' as kind,
        timeline_id,
        year - 1 as year,
        12 as month,
        age,
        deaths_before as deaths,
        0 as variance,
        population_before as population,
        sqrt(years_projected_before) as projected
    from nowcasts
),

standard as (
    {{ standard_rates() }}
),

placed as (
    select
        timeline_id,
        year,
        grid.age,
        list_max(list_filter(years.ages, lambda edge: edge <= grid.age)) as table_age
    from grid
    inner join years using (timeline_id, year)
),

groups as (
    select
        windows.kind,
        timeline_id,
        year,
        windows.month,
        placed.table_age as age,
        min(windows.as_of) as as_of,
        max(windows.swing) as swing,
        max(windows.projected) as most_projected,
        sum(windows.deaths * windows.projected) as projected_deaths,
        bool_and(windows.population is not null) as has_population,
        sum(windows.late_deaths) as late_deaths,
        sum(windows.deaths_to_come) as deaths_to_come,
        sum(windows.deaths) as all_deaths,
        sum(windows.population) as all_people,
        {{ certainty('all_deaths', 'sum(windows.variance)') }} as certainty,
        all_deaths * certainty as deaths,
        all_people * certainty as population
    from windows
    inner join placed using (timeline_id, year, age)
    group by windows.kind, timeline_id, year, windows.month, placed.table_age
),

gathered as (
    select
        kind,
        timeline_id,
        year,
        month,
        min(as_of) as as_of,
        max(swing) as swing,
        sum(projected_deaths) / sum(all_deaths) as projected,
        coalesce(sum(late_deaths), 0) / sum(all_deaths) as late_share,
        coalesce(sum(deaths_to_come), 0) / sum(all_deaths) as share_to_come,
        arg_min(all_deaths / nullif(all_people, 0), age) as infant_rate,
        list(all_people order by age) as people,
        {{ age_groups() }} as age_groups
    from groups
    group by all
    having bool_and(has_population) and max(most_projected) < 2 and sum(all_deaths) > 0
),

-- Materialized, or DuckDB would call each kernel again for the filter that follows it.
tables as materialized (
    select
        gathered.* exclude (age_groups, infant_rate),
        if(gathered.kind = 'rolling', gathered.month / 12, 1) as share_of_year,
        abridged_table(
            gathered.age_groups,
            coalesce(gathered.infant_rate / years.births_per_infant, 'nan'),
            coalesce(years.separation_factor, 'nan')
        ) as life_table
    from gathered
    inner join years using (timeline_id, year)
),

corrected as materialized (
    select
        tables.* exclude (people),
        timelines.peers_id,
        list_transform(range(1, 35), lambda i: {{ blend('ratios[i]', 'ratios_before[i]', 'share_of_year') }})
            as blended,
        years.ratios is not null as is_corrected,
        if(is_corrected, {{ corrected('tables.life_table', 'tables.people', 'standard', 'blended') }}, null) as on_scale
    from tables
    inner join {{ ref('int_timelines') }} as timelines using (timeline_id)
    inner join standard using (sex)
    inner join years using (timeline_id, year)
    where struct_extract(life_table, 'status') = 'ok'
),

at_birth as (
    select
        corrected.* exclude (life_table, blended, on_scale, is_corrected),
        years.own_weight,
        years.expected_error,
        if(is_corrected, (on_scale).ex, (life_table).ex)[1] as direct_ex,
        if(is_corrected, (on_scale).se_ex, (life_table).se_ex)[1] as direct_se,
        {{ blend('years.table_ex', 'years.ex_before', 'share_of_year') }} as yearly_ex,
        direct_ex - {{ blend('years.table_direct_ex', 'years.direct_ex_before', 'share_of_year') }} as departure
    from corrected
    inner join years using (timeline_id, year)
    where isfinite(direct_se)
)

select
    * exclude (swing, share_of_year, peers_id, own_weight, direct_se, yearly_ex),
    sum(departure / pow(direct_se, 2)) over peers / sum(pow(direct_se, -2)) over peers
        as departure_of_peers,
    -- The figure is that of its years, plus how far its direct figure departs from theirs. Where the yearly figure is
    -- modelled, the area's own departure counts as far as its own deaths do, and that of its peers for the rest.
    yearly_ex + {{ blend('departure', 'departure_of_peers', 'own_weight') }} as ex,
    -- A change of 1% in every death rate moves life expectancy by about 0.1 years. The remaining months
    -- may be 2.5% off their usual course, or as far as the last twelve were, and late deaths wholly so.
    sqrt(own_weight * pow(direct_se, 2) + 100 * (
        pow(share_to_come * greatest(swing, 0.025), 2) + pow(late_share, 2)
        + pow(projected * {{ projection_error() }}, 2)
    )) as se_ex
from at_birth
window peers as (partition by peers_id, kind, year, month)
