-- The direct life expectancy at birth in each twelve months and each unfinished year, on the age groups
-- and births of the latest yearly table. A window's population is that at its middle, and so is its
-- correction of the oldest ages. An unfinished year also gets the year before, which may have no table.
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
    select
        years.*,
        years.births_at_risk / nullif(grid.population, 0) as births_per_infant
    from {{ ref('int_timeline_years') }} as years
    inner join grid on years.timeline_id = grid.timeline_id and years.year = grid.year and grid.age = 0
    where years.ages is not null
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

-- A projected population keeps the correction of the year that it comes from.
corrections as (
    select
        grid.timeline_id,
        grid.year,
        last_value(if(grid.has_own_population, corrections.ratios, null) ignore nulls) over so_far as ratios,
        last_value(if(grid.has_own_population, corrections.ratios, null) ignore nulls) over (
            partition by grid.timeline_id order by grid.year rows between unbounded preceding and 1 preceding
        ) as ratios_before,
        if(grid.vintage is null, null, {{ vintage_class('grid.vintage') }}) as basis,
        basis != last_value(basis ignore nulls) over (
            partition by grid.timeline_id order by grid.year rows between unbounded preceding and 1 preceding
        ) as has_new_vintage
    from grid
    left join {{ ref('int_corrections') }} as corrections
        on grid.year || '_' || grid.timeline_id = corrections.series_id
    where grid.age_end = 200
    window so_far as (partition by grid.timeline_id order by grid.year)
),

standard as (
    {{ standard_rates() }}
),

placed as (
    select
        grid.timeline_id,
        grid.year,
        grid.age,
        years.year as table_year,
        list_max(list_filter(years.ages, lambda edge: edge <= grid.age)) as table_age
    from grid
    asof inner join years on grid.timeline_id = years.timeline_id and grid.year >= years.year
    where years.table_id is not null
),

groups as (
    select
        windows.kind,
        timeline_id,
        year,
        windows.month,
        placed.table_year,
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
    group by windows.kind, timeline_id, year, windows.month, placed.table_year, placed.table_age
),

gathered as (
    select
        kind,
        timeline_id,
        year,
        month,
        table_year,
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

tables as (
    select
        gathered.* exclude (age_groups, infant_rate),
        if(gathered.kind = 'rolling', gathered.month / 12, 1) as share_of_year,
        abridged_table(
            gathered.age_groups,
            coalesce(gathered.infant_rate / years.births_per_infant, 'nan'),
            coalesce(years.separation_factor, 'nan')
        ) as life_table
    from gathered
    inner join years on gathered.timeline_id = years.timeline_id and gathered.table_year = years.year
),

corrected as (
    select
        tables.* exclude (people),
        corrections.ratios is not null or corrections.has_new_vintage is not true as is_comparable,
        list_transform(range(1, 35), lambda i: {{ blend(
            'corrections.ratios[i]', 'coalesce(corrections.ratios_before, corrections.ratios)[i]',
            'tables.share_of_year'
        ) }}) as blended,
        corrections.ratios is not null as is_corrected,
        if(is_corrected, {{ corrected('tables.life_table', 'tables.people', 'standard', 'blended') }}, null) as on_scale
    from tables
    inner join {{ ref('int_timelines') }} using (timeline_id)
    inner join standard using (sex)
    inner join corrections using (timeline_id, year)
    where struct_extract(life_table, 'status') = 'ok'
),

-- In a step of its own, since DuckDB would call the kernel once for each of these.
at_birth as (
    select
        * exclude (life_table, blended, on_scale, is_corrected),
        if(is_corrected, (on_scale).ex, (life_table).ex)[1] as ex,
        if(is_corrected, (on_scale).se_ex, (life_table).se_ex)[1] as se_ex
    from corrected
)

-- A change of 1% in every death rate moves life expectancy by about 0.1 years. The remaining months
-- may be 2.5% off their usual course, or as far as the last twelve were, and late deaths wholly so.
select
    * exclude (swing),
    100 * (
        pow(share_to_come * greatest(swing, 0.025), 2) + pow(late_share, 2)
        + pow(projected * {{ projection_error() }}, 2)
    ) as further_variance
from at_birth
where isfinite(se_ex)
