-- Why a built table's figures need care: the cautions of its series, doubts about counts that it borrows, and how
-- it compares with its other type. A caution never holds a count. One for which the model widens its interval is
-- shared if nine in ten modelled tables of that type of area have it; it is then a warning for the build.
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

borrowed_series as (
    select * from {{ ref('int_borrowed_series') }}
    where is_for_old_ages
),

gap_runs as (
    select
        series_id,
        gap_end,
        min(age) as age
    from {{ ref('int_age_gaps') }}
    group by series_id, gap_end
),

gaps as (
    select
        series_id,
        string_agg({{ ages_text('age', 'gap_end') }}, ' and ' order by age) as ages
    from gap_runs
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
    -- A correction follows the vintage of the oldest ages, where vintages differ most. It takes those up
    -- to 2020 for one, and so does not mend a mix of them.
    select
        tables.table_id,
        own.kind,
        own.is_cross_check,
        own.doubt || own.effect as caution
    from tables
    inner join {{ ref('int_series_cautions') }} as own on tables.series_id = own.series_id
    where
        own.kind != 'other_vintage'
        or not ((tables.is_corrected and tables.population_vintage > 2020) or tables.is_population_stale)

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
        tables.table_id,
        'missing_ages' as kind,
        false as is_cross_check,
        format(
            'It lacks deaths or population at {}, where it follows the larger area''s rates at its own level.',
            gaps.ages
        ) as caution
    from tables
    inner join gaps on tables.series_id = gaps.series_id
)

select
    cautions.*,
    cautions.kind in ('missing_ages', 'other_vintage')
    and coalesce(count(*) over (partition by modelled.area_type, cautions.caution) >= 0.9 * modelled.peers, false)
        as is_shared
from cautions
left join modelled on cautions.table_id = modelled.table_id
