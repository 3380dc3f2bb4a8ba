-- Counts that contradict each other. Any row here stops the build with its message.
with observations as not materialized (
    select * from {{ ref('int_observations') }}
    where measure = 'deaths'
),

sources as (
    select * from {{ ref('int_sources') }}
    where measure = 'deaths'
),

links as (
    select * from {{ ref('int_cell_totals') }}
),

hidden as (
    select * from {{ ref('int_hidden_cells') }}
),

files as (
    select * from {{ ref('stg_files') }}
),

misses as (
    select
        links.fit_id,
        links.source_id,
        links.age,
        links.age_end,
        links.file_and_line,
        any_value(links.sexes) as sexes,
        coalesce(sum(hidden.value), 0) as fitted,
        fitted - least(greatest(fitted, links.total_lower), links.total_upper) as excess
    from links
    left join hidden on links.cell_id = hidden.cell_id
    group by
        links.total_id, links.fit_id, links.source_id, links.age, links.age_end,
        links.file_and_line, links.total_lower, links.total_upper
    having abs(excess) > 0.5
),

-- One message for each file that holds contradicted totals, about the first of them.
firsts as (
    select
        misses.*,
        concat_ws(', ', sources.series_id, 'month ' || nullif(sources.month, 0), nullif(sources.cause, 'all')) as subject,
        files.file_id,
        count(*) over (partition by files.file_id) as faults
    from misses
    inner join sources on misses.source_id = sources.source_id
    inner join files on misses.file_and_line >> 32 = files.file_id
    -- Outside CDC WONDER, a count for both sexes may hold deaths of unknown sex.
    where misses.excess > 0 or misses.sexes = 1 or files.is_wonder
    qualify row_number() over (partition by files.file_id order by misses.file_and_line, misses.excess) = 1
),

parts as (
    select
        firsts.file_id,
        string_agg(distinct files.path, ', ' order by files.path) as paths
    from firsts
    inner join sources on firsts.fit_id = sources.fit_id
    inner join observations
        on
            sources.source_id = observations.source_id
            and firsts.age <= observations.age
            and firsts.age_end >= observations.age_end
            and firsts.file_and_line != observations.file_and_line
    inner join files on observations.file_and_line >> 32 = files.file_id
    group by all
)

select
    format(
        '{}, line {}: the finer counts of deaths in {} add up to {} than this total ({}; {} of the file''s totals '
        || 'disagree). The files must come from one release and the same filters: export them again together, '
        || 'or remove the wrong one.',
        files.path, firsts.file_and_line & 4294967295, coalesce(parts.paths, 'the other files'),
        if(firsts.excess > 0, 'more', 'less'), firsts.subject, firsts.faults
    ) as message
from firsts
inner join files on firsts.file_id = files.file_id
left join parts on firsts.file_id = parts.file_id
