-- The datasets that need no life table. They are laid out as in tables.sql, but `owner` is a
-- position in payload_areas.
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

{% set modelled_columns = series_columns | replace("concat(", "concat(if(is_modelled, 'm', ''), ") %}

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

create or replace temp view payload_series as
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

-- A place's own rates, with those that are hidden. The age-adjusted one of all causes opens a page that has no
-- life expectancy, so it is in the core. A protected count is not marked as an estimate, since the page says once what
-- was done to all.
create or replace temp view payload_rates as
with modelled as (
    select *, 'all' as cause_list, indicator as measure from indicators  -- noqa: LT09
    where is_modelled and indicator like '%_rate'
),

rates as (
    select * from mortality_rates
    anti join modelled using (period, area_type, area_code, sex, population_group, cause_list, measure)
    union all by name
    select * from modelled
)

select
    if(cause_list = 'all' and measure = 'age_adjusted_rate', 'core', 'detail ' || family || ' ' || period) as part,
    {{ modelled_columns }},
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
from rates
inner join series_areas using (area_type, area_code)
where
    period in (select period from asked_periods)
    and (cause_list = 'all' or (cause_list != 'detailed' and measure != 'ypll_75_rate'))
order by all;

-- Each indicator and cause is a part of its own, for the maps, rankings and trends.
create or replace temp table shown_indicators as
select
    *,
    'indicator ' || dense_rank() over (order by indicator, short_name) as part
from indicators
inner join series_areas using (area_type, area_code)
where
    period in (select period from asked_periods)
    and indicator not like 'life_expectancy%' and not getvariable('is_brief')
qualify row_number() over (partition by area_index, period, sex, population_group, indicator, short_name order by cause)
    = 1;

create or replace temp view payload_measures as
select
    'core' as part,
    indicator,
    short_name as cause,
    shown_indicators.part as source,
    list_sort(list(distinct area_type)) as types
from shown_indicators
group by all
order by all;

create or replace temp view payload_indicators as
select
    part,
    {{ modelled_columns }},
    period,
    trunc(value, 2) as value,
    trunc(lower, 2) as low,
    trunc(upper, 2) as high,
    deaths,
    is_reliable,
    verdict,
    rank,
    national_rank
from shown_indicators
order by all;

create or replace temp view payload_standings as
select distinct on (area_index, period, sex, population_group, short_name)
    'detail ' || family || ' ' || period as part,
    {{ series_columns }},
    short_name as cause,
    trunc(ratio_to_expected, 2) as ratio,
    is_unusually_high,
    trunc(peer_value, 2) as peer_value,
    peer_verdict
from indicators
inner join series_areas using (area_type, area_code)
where
    period in (select period from asked_periods)
    and (ratio_to_expected > 1.2 or (indicator = 'life_expectancy' and peer_value is not null))
    and indicator in ('life_expectancy', 'crude_rate')
order by all;

create or replace temp view payload_peers as
select
    'family ' || own.family as part,
    own.area_index as owner,
    row_number() over (partition by own.area_index order by distance, peer_area_code) as place,
    peer_area_code as code,
    others.area_name as name
from peers
inner join series_areas as own using (area_type, area_code)
inner join named_areas as others on peers.area_type = others.area_type and peer_area_code = others.area_code
order by all;

{% set gains -%}
trunc(deaths_avoided, 2) as deaths,
trunc(deaths_avoided_lower, 1) as low,
trunc(deaths_avoided_upper, 1) as high,
trunc(years_gained, 4) as years
{%- endset %}
-- The page splits by age or by cause, and never both.
create or replace temp view payload_avoidable as
select
    'detail ' || family || ' ' || period as part,
    {{ modelled_columns }},
    benchmark,
    age_band,
    cause,
    {{ gains }}
from (
    select
        * replace (if(age_band = cause, years_gained, null) as years_gained),
        table_type = 'modelled' as is_modelled
    from avoidable_deaths
) as saved
inner join series_areas using (area_type, area_code)
where 'all' in (age_band, cause) and period in (select period from asked_periods) and not getvariable('is_brief')
order by all;

create or replace temp view payload_scenarios as
select
    'detail ' || family || ' ' || period as part,
    {{ series_columns }},
    scenario,
    cause,
    reduction,
    {{ gains }}
from (select * from scenarios union all by name select * from cause_reductions) as cuts  -- noqa: LT09, LT11
inner join series_areas using (area_type, area_code)
where period in (select period from asked_periods) and not getvariable('is_brief')
order by all;

create or replace temp view payload_leading_causes as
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

create or replace temp view payload_rolling as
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

create or replace temp view payload_nowcasts as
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

create or replace temp view payload_excess as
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

create or replace temp view payload_inequality as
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

create or replace temp view payload_warnings as
select
    'build' as part,
    message
from warnings
where not getvariable('is_brief')
order by kind, message;

create or replace temp view payload_checks as
select
    'build' as part,
    layer,
    count(*) as run,
    count(*) filter (where result = 'passed') as passed
from data_quality
where is_empty is not true
group by all
order by all;

create or replace temp view payload_inputs as
select
    'build' as part,
    path,
    description
from build_info
where not getvariable('is_brief')
order by all;
