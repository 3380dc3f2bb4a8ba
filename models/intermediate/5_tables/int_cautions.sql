-- Why a built table's figures need care: what the cross-checks doubt in its own counts or in those
-- that it borrows from, how it stands against its other type, and what is known to be amiss in its
-- input. A caution never holds a count. One for which the model widens its interval is shared if
-- nine in ten modelled tables of that type of area have it; it is then a warning for the build.
with tables as (
    select * from {{ ref('int_tables') }}
    where is_built
),

findings as (
    select * from {{ ref('int_findings') }}
),

series as (
    select * from {{ ref('int_series') }}
),

strays as (
    select * from {{ ref('int_stray_deaths') }}
),

unstated_ages as (
    select * from {{ ref('int_deaths_adjusted') }}
    where age = 0 and noted_factor > 1.05
),

mixed_vintages as (
    select series_id from {{ ref('int_counts') }}
    where measure = 'population' and is_borrowed
),

surveyed as (
    select * from {{ ref('int_counts') }}
    where is_survey
),

borrowed_series as (
    select * from {{ ref('int_borrowed_series') }}
    where is_for_old_ages
),

gap_runs as (
    select
        *,
        age - coalesce(sum(age_end - age) over earlier, 0) as run
    from {{ ref('int_age_gaps') }}
    window earlier as (partition by series_id order by age rows between unbounded preceding and 1 preceding)
),

gaps as (
    select
        series_id,
        string_agg({{ ages_text('age', 'age_end') }}, ' and ' order by age) as ages
    from (select
        series_id,
        min(age) as age,
        max(age_end) as age_end
    from gap_runs
    group by series_id, run) as runs
    group by series_id
),

modelled as (
    select
        *,
        count(*) over (partition by area_type) as peers
    from tables
    where is_modelled
),

cautions as (
    select
        tables.table_id,
        findings.kind,
        true as is_cross_check,
        upper(left(findings.finding, 1)) || findings.finding[2:] || '.' as caution
    from tables
    inner join findings on tables.series_id = findings.series_id

    union all
    select
        borrowed_series.table_id,
        'doubtful_reference' as kind,
        true as is_cross_check,
        format(
            'Its oldest ages rest on the counts of {}, group {}, which are in doubt.',
            min(series.period), min(series.population_group)
        ) as caution
    from borrowed_series
    semi join findings using (series_id)
    inner join series using (series_id)
    group by borrowed_series.table_id

    -- An abridged table runs about half a year above the complete one, and more where it closes early.
    -- Either may be the one that is off. A Brass table does not rest on its oldest counts.
    union all
    select
        unnest([own.table_id, abridged.table_id]) as table_id,
        'table_types' as kind,
        true as is_cross_check,
        format(
            '{} moves life expectancy by {:.1f} years, where about half a year is usual.',
            if(own.is_smoothed, 'Smoothing its rates', 'Estimating its oldest ages'),
            abs(own.ex_at_birth - abridged.ex_at_birth)
        ) as caution
    from tables as own
    inner join tables as abridged
        on own.series_id = abridged.series_id and abridged.table_type = 'abridged'
    where
        (own.old_age_method != 'brass' and own.is_graduated or own.is_smoothed and not own.is_corrected)
        and abs(own.ex_at_birth - abridged.ex_at_birth + 0.55)
        > if(own.population_group = 'all' and own.area_type in ('nation', 'state'), 0.9, 2) + 2 * abridged.se_at_birth
        and coalesce({{ setting('abridged_open_age') }}, 85) >= 85

    union all
    select
        table_id,
        'stale_population' as kind,
        false as is_cross_check,
        'Its population repeats an earlier year''s, and could not be projected. That can move life expectancy by up to '
        || 'about 0.8 years in a state, and more in a smaller area.' as caution
    from tables
    where is_population_repeated

    -- A correction follows the vintage of the oldest ages, where vintages differ most. It takes those up
    -- to 2020 for one, and so does not mend a mix of them.
    union all
    select
        tables.table_id,
        'other_vintage' as kind,
        false as is_cross_check,
        'Its population comes from several Census vintages, which can move life expectancy by up to about 0.9 years '
        || 'in a state, and more in a smaller area.' as caution
    from tables
    semi join mixed_vintages using (series_id)
    where not ((tables.is_corrected and tables.population_vintage > 2020) or tables.is_population_stale)

    union all
    select
        tables.table_id,
        'survey_population' as kind,
        false as is_cross_check,
        'Its population is from the American Community Survey, whose margins of error are wide in small areas and '
        || 'are not in its standard errors or intervals.' as caution
    from tables
    semi join surveyed using (series_id)

    union all
    select
        table_id,
        'early_export' as kind,
        false as is_cross_check,
        format('Its deaths are as of {}, when late ones were still to come, so it is likely too high.', data_as_of)
            as caution
    from tables
    where is_provisional and data_as_of < make_date(year_to + 1, 10, 1)

    union all
    select
        tables.table_id,
        'unknown_age' as kind,
        false as is_cross_check,
        'Over 5% of its deaths have no stated age, and were shared out over the others.' as caution
    from tables
    semi join unstated_ages using (series_id)

    union all
    select
        tables.table_id,
        'missing_ages' as kind,
        false as is_cross_check,
        format(
            'It lacks deaths or population at {}, where it follows the larger area''s rates at its own level.',
            gaps.ages
        ) as caution
    from tables
    inner join gaps on tables.series_id = gaps.series_id

    -- Rounded, so that no small count can be had from the share.
    union all
    select
        tables.table_id,
        strays.kind,
        false as is_cross_check,
        format(
            'Over {}% of the deaths that may be its own are given {}, so it is likely too high.',
            case when strays.share > 0.25 then 25 when strays.share > 0.1 then 10 else 3 end,
            case strays.kind
                when 'unknown_sex' then 'to neither sex'
                when 'unknown_group' then 'to no population group'
                when 'similar_name' then 'under a similar name that has no population'
                else 'to no known area'
            end
        ) as caution
    from tables
    inner join strays on tables.series_id = strays.series_id
)

select
    cautions.*,
    cautions.kind in ('missing_ages', 'other_vintage')
    and coalesce(count(*) over (partition by modelled.area_type, cautions.caution) >= 0.9 * modelled.peers, false)
        as is_shared
from cautions
left join modelled on cautions.table_id = modelled.table_id
