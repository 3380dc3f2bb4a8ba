-- Where the input keeps tables from being as good as they could be, and what would help. In a wording, {0} is
-- the number of series with their periods, {1} is one of them, and {2} is `detail`.
with series as (
    select * from {{ ref('int_series') }}
),

plan as (
    select * from {{ ref('int_table_plan') }}
    where is_graduated
),

medicare_counts as (
    select * from {{ ref('int_counts') }}
    where measure like 'medicare%'
),

vital_bias as (
    select format('{:.1f}', weighted_avg(bias, tables)) as years from {{ ref('error_bands') }}
    where old_age_method = 'vital' and age = 0
),

affected as (
    select distinct
        series_id,
        kind,
        case kind
            when 'stale_population'
                then 'The population of {0} repeats an older year''s at some or all ages. Add that year''s Census '
                    || 'estimates of the resident population by age and sex.'
            when 'population_projected'
                then 'The population of {0} repeats an older year''s at some or all ages, and was projected. That '
                    || 'year''s Census estimates of the resident population by age and sex would be better.'
            when 'vintage_not_corrected'
                then 'The old-age ratios of {0} come from another Census vintage, or an unstated one, which can cost '
                    || '0.2 years. Add the Census file of each year''s own vintage, or a vintage column.'
            when 'civilian_population'
                then 'Civilian population estimates were used for {0}, only under 17 and from 65: they leave out the '
                    || 'armed forces.'
            when 'population_carried'
                then 'For {0}, the population at some ages was carried one year beyond its file, which widens the '
                    || 'intervals. `lifetab check` names the file that has that year.'
            when 'infant_deaths_borrowed'
                then 'The ordered regions of {0} take their states'' infant death rate, so the slope index leaves out '
                    || 'inequality among a state''s infants. Add deaths under age 1 for their areas.'
        end as wording
    from {{ ref('int_series_adjustments') }}
    where wording is not null
    union
    select
        series_id,
        'medicare_unused' as kind,
        'The Medicare counts of {0}, such as {1}, were not used. Give both deaths and population at every single age '
        || 'from 66 to 99.' as wording
    from plan
    semi join medicare_counts using (series_id)
    anti join {{ ref('int_medicare_blend') }} using (series_id)
    where old_age_method != 'brass'
    union
    select
        series_id,
        replace(replace(kind, 'unknown_age', 'many_unknown_ages'), 'unknown_sex', 'many_of_unknown_sex') as kind,
        case kind
            when 'unknown_age'
                then 'Over 5% of deaths have no stated age in {0}, such as {1}. Check that the totals and the counts '
                    || 'by age cover the same deaths.'
            when 'unknown_sex'
                then 'Over 3% of the deaths that may be those of {0}, such as {1}, are given to neither sex. Check '
                    || 'that the total and the two sexes cover the same deaths: the tables by sex leave the excess out.'
            when 'early_export'
                then 'The deaths of {0} were counted under nine months after the year''s end, and infant and overdose '
                    || 'deaths arrive late. Export them again from that October.'
        end as wording
    from {{ ref('int_series_cautions') }}
    where wording is not null
    union
    select
        series_id,
        'partial_year' as kind,
        '{0} cover only part of a year and get no yearly table. With deaths by month and age, the nowcasts mart '
        || 'estimates an unfinished year.' as wording
    from series
    where is_partial
    union by name
    select
        plan.series_id,
        'vital_route' as kind,
        'The vital route, used for {0}, tends to put life expectancy about {2} years above the official value; '
        || 'Medicare counts, or an official table with the counts of its year, would improve it.' as wording,
        vital_bias.years as detail
    from plan
    cross join vital_bias
    where plan.old_age_method = 'vital'
    union by name
    select
        series_id,
        'race_basis_set_aside' as kind,
        'Bridged-race counts were used for {0}, such as {1}, because single race lacks {2}.' as wording,
        lack as detail
    from {{ ref('int_race_bases') }}
    where edition = 'single' and not is_chosen and lack is not null
)

select
    affected.kind,
    format(
        affected.wording,
        format('{:,} series ({})', count(*), string_agg(distinct series.period, ', ' order by series.period)),
        min(series.series_id),
        coalesce(affected.detail, '')
    ) as message
from affected
inner join series on affected.series_id = series.series_id
group by affected.kind, affected.wording, affected.detail
