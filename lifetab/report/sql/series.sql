-- The datasets that need no life table. They are laid out as in tables.sql, but `owner` is a
-- position in data_areas.
{% set cautions_and_marks -%}
caution,
concat(if(is_synthetic, 's', ''), if(is_provisional, 'p', ''), if(caution is not null, 'c', '')) as marks
{%- endset %}
{% set series_columns -%}
area_index as owner,
sex,
population_group as "group",
{{ cautions_and_marks }}
{%- endset %}

create or replace temp macro is_year_asked(year) as
coalesce(list_contains(getvariable('years')::integer[], year), true);

-- A brief holds the figures of its own area, and the rates of the parent.
create or replace temp view series_areas as
select
    area_type,
    area_code,
    area_index,
    family
from page_areas
where is_named or not getvariable('is_brief') or area_id in (
        select named.parent_id from page_areas as named
        where named.is_named
    );

create or replace temp view data_series as
with built as (
    select * from page_tables
    where is_built
)

select
    'core' as part,
    area_index as area,
    period,
    sex,
    population_group as "group"
from other_series
inner join series_areas using (area_type, area_code)
anti join built using (area_type, area_code, sex, population_group, period)
where period is null or period in (select period from asked_periods)
order by all;

-- The age-adjusted rate of all causes is mapped and followed over time, so it is in the core. A protected
-- count is not marked as an estimate, since the page says once what was done to all.
create or replace temp view data_rates as
select
    if(cause_list = 'all' and measure = 'age_adjusted_rate', 'core', 'detail ' || family || ' ' || period) as part,
    {{ series_columns }},
    period,
    cause_list,
    short_name as cause,
    measure,
    trunc(value, 2) as value,
    trunc(lower, 2) as low,
    trunc(upper, 2) as high,
    deaths,
    is_count_exact or is_rounded is true as is_count_exact,
    is_reliable,
    reason
from mortality_rates
inner join series_areas using (area_type, area_code)
where
    period in (select period from asked_periods)
    and (cause_list = 'all' or (cause_list != 'detailed' and measure != 'ypll_75_rate'))
order by all;

create or replace temp view data_leading_causes as
select
    'detail ' || family || ' ' || period as part,
    {{ series_columns }},
    age,
    age_band,
    rank,
    short_name as cause,
    deaths,
    is_count_exact or is_rounded is true as is_count_exact,
    trunc(percent, 2) as percent
from leading_causes
inner join series_areas using (area_type, area_code)
where rank <= 10 and period in (select period from asked_periods)
order by all;

create or replace temp view data_rolling as
select
    'family ' || family as part,
    {{ series_columns }},
    year(end_month) as year,
    month(end_month) as month,
    trunc(ex, 2) as ex,
    trunc(ex_lower, 2) as low,
    trunc(ex_upper, 2) as high,
    trunc(100 * completeness, 2) as completeness,
    is_population_projected
from rolling_life_expectancy
inner join series_areas using (area_type, area_code)
where is_year_asked(year(end_month))
order by all;

create or replace temp view data_nowcasts as
select
    'family ' || family as part,
    {{ series_columns }},
    year,
    through_month,
    strftime(data_as_of, '%B %-d, %Y') as data_as_of,
    trunc(ex, 2) as ex,
    trunc(ex_lower, 2) as low,
    trunc(ex_upper, 2) as high,
    trunc(change, 3) as change,
    trunc(change_lower, 3) as change_lower,
    trunc(change_upper, 3) as change_upper,
    is_population_projected
from nowcasts
inner join series_areas using (area_type, area_code)
where is_year_asked(year)
order by all;

create or replace temp view data_excess as
select
    'family ' || family as part,
    {{ series_columns }},
    year,
    month,
    age_band,
    through_month,
    trunc(observed, 1) as observed,
    trunc(expected, 1) as expected,
    trunc(expected_lower, 1) as low,
    trunc(expected_upper, 1) as high,
    trunc(excess, 1) as excess,
    trunc(percent, 2) as percent,
    trunc(100 * completeness, 2) as completeness,
    baseline
from excess_deaths
inner join series_areas using (area_type, area_code)
where (age_band = 'all' or month is null) and is_year_asked(year)
order by all;

create or replace temp view data_inequality as
select
    'core' as part,
    grouping,
    period,
    sex,
    population_group as "group",
    trunc(first_ex, 2) as first_ex,
    trunc(last_ex, 2) as last_ex,
    trunc(last_ex - first_ex, 3) as gap,
    trunc(gap_margin, 3) as margin,
    trunc(slope_index, 2) as slope,
    trunc(slope_index_lower, 2) as low,
    trunc(slope_index_upper, 2) as high,
    {{ cautions_and_marks }}
from inequality
where period in (select period from asked_periods)
order by all;

create or replace temp view data_warnings as
select
    'build' as part,
    message
from warnings
where not getvariable('is_brief')
order by kind, message;

create or replace temp view data_checks as
select
    'build' as part,
    layer,
    count(*) as run,
    count(*) filter (where result = 'passed') as passed
from data_quality
where is_empty is not true
group by all
order by all;

create or replace temp view data_inputs as
select
    'build' as part,
    path,
    description
from build_info
where not getvariable('is_brief')
order by all;
