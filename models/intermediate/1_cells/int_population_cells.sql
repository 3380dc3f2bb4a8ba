-- The population of each source. A missing cell has its civilians, or lies on the line between the neighbouring ages,
-- held to any age group that holds it. A wider count, such as that of all ages, serves only beside
-- cells from the same kind of file, and gives the open age group only as its one remainder.
with sources as (
    select * from {{ ref('int_sources') }}
    where measure = 'population' and is_by_age
),

observations as (
    select * from {{ ref('int_observations') }}
    where measure = 'population' and upper is not null
),

cells as (
    select * from {{ ref('int_cells') }}
    semi join sources using (source_id)
),

files as (
    select * from {{ ref('stg_files') }}
),

densities as (
    select
        *,
        lower / (age_end - age) as density,
        (age + age_end) / 2 as middle
    from cells
    where source_id in (
            select gaps.source_id from cells as gaps
            where not gaps.is_known
        )
),

civilians as (
    select
        gaps.cell_id,
        sum(counts.value) as people
    from densities as gaps
    inner join sources on gaps.source_id = sources.source_id
    inner join {{ ref('stg_counts') }} as counts
        on sources.series_id = counts.series_id and gaps.age <= counts.age and gaps.age_end >= counts.age_end
    where counts.universe = 'civilian' and not gaps.is_known
    group by gaps.cell_id, gaps.age, gaps.age_end, counts.vintage
    having sum(counts.age_end - counts.age) = gaps.age_end - gaps.age
    qualify row_number() over (partition by gaps.cell_id order by counts.vintage) = 1
),

guesses as (
    select
        cell_id,
        age_end,
        is_observed or (civilians.people is not null and source_id in (
            select absent.source_id from {{ ref('int_observations') }} as absent
            where absent.upper is null and absent.measure = 'population'
        )) as is_observed,
        lower,
        upper,
        coalesce(
            civilians.people, (age_end - age) * {{ interpolated('density', 'middle', 'is_known and age_end < 200') }}
        ) as estimate
    from densities
    left join civilians using (cell_id)
    {{ neighbour_windows('source_id') }}
    qualify not is_known
),

covers as (
    select
        totals.*,
        (guesses.age_end = 200 or guesses.estimate is null)
        and not {{ is_narrow('totals.age', 'totals.age_end') }} as is_unguessed
    from {{ ref('int_cell_totals') }} as totals
    inner join guesses on totals.cell_id = guesses.cell_id
),

formats as (
    select
        observations.source_id,
        observations.age,
        observations.age_end,
        files.format
    from observations
    inner join files on observations.file_and_line >> 32 = files.file_id
    where observations.source_id in (select covers.source_id from covers)
),

unlike as (
    select distinct
        wholes.source_id,
        wholes.age,
        wholes.age_end
    from formats as wholes
    inner join formats as parts
        on wholes.source_id = parts.source_id and wholes.age <= parts.age and wholes.age_end >= parts.age_end
    where wholes.format != parts.format and not {{ is_narrow('wholes.age', 'wholes.age_end') }}
),

-- A count that its known cells use up, or overrun, is not of the same people.
links as (
    select * from covers
    anti join unlike using (source_id, age, age_end)
    where total_upper >= 0
    qualify count(*) over (partition by total_id) = 1 or not bool_or(is_unguessed) over (partition by total_id)
),

-- A cell that no file has a row for needs a count to hold it.
estimates as (
    select * replace (coalesce(estimate, 1) as estimate) from guesses
    where (is_observed and estimate is not null) or cell_id in (select links.cell_id from links)
),

{{ fit_to_totals('fitted', 'estimates', 'links') }},

-- Civilians that only divide an age group of residents do not stand in for them.
confirmed as (
    select distinct cells.cell_id from cells
    inner join observations
        on
            cells.source_id = observations.source_id
            and cells.age >= observations.age
            and cells.age_end <= observations.age_end
    where
        cells.is_civilian
        and not observations.is_civilian
        and {{ is_narrow('observations.age', 'observations.age_end') }}
),

valued as (
    select
        cells.source_id,
        cells.age,
        cells.age_end,
        cells.is_civilian and cells.cell_id not in (select confirmed.cell_id from confirmed) as is_civilian,
        case when cells.is_known then cells.lower else coalesce(fitted.value, estimates.estimate) end as value,
        coalesce(fitted.lower, cells.lower) as lower,
        coalesce(fitted.upper, cells.upper) as upper,
        -- Of civilians, only the armed forces are guessed.
        if(cells.cell_id in (select civilians.cell_id from civilians), 0.01, 1) as guessed_share
    from cells
    left join estimates on cells.cell_id = estimates.cell_id
    left join fitted on cells.cell_id = fitted.cell_id
    where cells.is_known or estimates.cell_id is not null
),

marked as (
    select
        *,
        if(lower = upper, 0, guessed_share * value) as imputed,
        0::double as variance
    from valued
),

{{ regroup(
    'grouped', 'marked', ['source_id'], count_sums().split(),
    is_edge=is_working_age_edge(), attributes={'is_civilian': 'bool_or'}
) }}

select
    grouped.*,
    {{ source_attributes('sources') }},
    null::bigint as cell_key,
    sources.file_and_line
from grouped
inner join sources on grouped.source_id = sources.source_id
