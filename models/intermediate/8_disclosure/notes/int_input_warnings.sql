-- Where the input keeps tables from being as good as they could be, and what would help.
with series as (
    select * from {{ ref('int_series') }}
),

plan as (
    select * from {{ ref('int_table_plan') }}
    where is_graduated
),

deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
    where age = 0
),

adjustments as (
    select * from {{ ref('int_series_adjustments') }}
),

medicare_counts as (
    select * from {{ ref('int_counts') }}
    where measure like 'medicare%'
),

medicare_rates as (
    select * from {{ ref('int_medicare_blend') }}
),

error_bands as (
    select * from {{ ref('error_bands') }}
    where old_age_method = 'vital' and age = 0
),

race_bases as (
    select * from {{ ref('int_race_bases') }}
),

sex_totals as (
    select
        max(series_id) filter (where sex = 'total') as series_id,
        sum(deaths) filter (where sex = 'total') / sum(deaths) filter (where sex != 'total') as ratio
    from series
    where skip_code is null and imputed_share < 0.01
    group by period, area_key, population_group, is_provisional
    having
        count(*) = 3 and (
            not bool_or({{ is_protected('series_id') }})
            or sum(if(sex = 'total', deaths, -deaths)) >= {{ setting('min_count') }}
        )
),

affected as (
    select
        series_id,
        'vital_route' as kind
    from plan
    where old_age_method = 'vital'
    union
    select
        series_id,
        kind
    from adjustments
    where kind in (
            'stale_population', 'population_projected', 'vintage_not_corrected', 'civilian_population',
            'population_carried', 'infant_deaths_borrowed'
        )
    union
    select
        series_id,
        'medicare_unused' as kind
    from plan
    semi join medicare_counts using (series_id)
    anti join medicare_rates using (series_id)
    where old_age_method != 'brass'
    union
    select
        series_id,
        'many_unknown_ages' as kind
    from deaths
    where noted_factor > 1.05
    union
    select
        series_id,
        'many_of_unknown_sex' as kind
    from sex_totals
    where ratio > 1.05
    union
    select
        series_id,
        'partial_year' as kind
    from series
    where is_partial
    union by name
    select
        series_id,
        'race_basis_set_aside' as kind,
        lack as detail
    from race_bases
    where edition = 'single' and not is_chosen and lack is not null
),

summaries as (
    select
        affected.kind,
        format('{:,} series ({})', count(*), string_agg(distinct series.period, ', ' order by series.period)) as scope,
        min(series.series_id) as example,
        affected.detail
    from affected
    inner join series on affected.series_id = series.series_id
    group by affected.kind, affected.detail
)

select
    kind,
    case kind
        when 'vital_route'
            then format(
                    'The vital route, used for {}, tends to put life expectancy about {:.1f} years above the official '
                    || 'value; Medicare counts, or an official table with the counts of its year, would improve it.',
                    scope, (select weighted_avg(error_bands.bias, error_bands.tables) from error_bands)
                )
        when 'stale_population'
            then format(
                    'The population of {} repeats an older year''s at some or all ages. Add that year''s Census '
                    || 'estimates of the resident population by age and sex.', scope
                )
        when 'population_projected'
            then format(
                    'The population of {} repeats an older year''s at some or all ages, and was projected. That '
                    || 'year''s Census estimates of the resident population by age and sex would be better.', scope
                )
        when 'vintage_not_corrected'
            then format(
                    'The old-age ratios of {} come from another Census vintage, or an unstated one, which can cost 0.2 '
                    || 'years. Add the Census file of each year''s own vintage, or a vintage column.', scope
                )
        when 'civilian_population'
            then format(
                    'Civilian population estimates were used for {}, only under 17 and from 65: they leave out the '
                    || 'armed forces.', scope
                )
        when 'population_carried'
            then format(
                    'For {}, the population at some ages was carried one year beyond its file, which widens the '
                    || 'intervals. `lifetab check` names the file that has that year.', scope
                )
        when 'infant_deaths_borrowed'
            then format(
                    'The ordered regions of {} take their states'' infant death rate, so the slope index leaves out '
                    || 'inequality among a state''s infants. Add deaths under age 1 for their areas.', scope
                )
        when 'many_unknown_ages'
            then format(
                    'Over 5% of deaths have no stated age in {}, such as {}. Check that the totals and the counts by '
                    || 'age cover the same deaths.', scope, example
                )
        when 'many_of_unknown_sex'
            then format(
                    'Deaths of both sexes exceed male plus female by over 5% in {}, such as {}. Check that they '
                    || 'cover the same deaths: the tables by sex leave the excess out.', scope, example
                )
        when 'medicare_unused'
            then format(
                    'The Medicare counts of {}, such as {}, were not used. Give both deaths and population at '
                    || 'every single age from 66 to 99.', scope, example
                )
        when 'race_basis_set_aside'
            then format(
                    'Bridged-race counts were used for {}, such as {}, because single race lacks {}.',
                    scope, example, detail
                )
        when 'partial_year'
            then format(
                    '{} cover only part of a year and get no yearly table. With deaths by month and age, the '
                    || 'nowcasts mart estimates an unfinished year.', scope
                )
    end as message
from summaries
