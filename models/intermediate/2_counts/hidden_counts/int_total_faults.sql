-- Counts that contradict each other. Any row here stops the build with its message.
with sources as (
    select * from {{ ref('int_sources') }}
    where measure = 'deaths'
),

files as (
    select * from {{ ref('stg_files') }}
),

misses as (
    select
        links.fit_id,
        links.age,
        links.age_end,
        links.file_and_line,
        files.file_id,
        concat_ws(', ', sources.series_id, 'month ' || nullif(sources.month, 0), nullif(cause, 'all')) as subject,
        coalesce(sum(hidden.value), 0) as fitted,
        fitted - least(greatest(fitted, max(links.total_lower)), max(links.total_upper)) as excess
    from {{ ref('int_cell_totals') }} as links
    inner join sources on links.source_id = sources.source_id
    inner join files on links.file_and_line >> 32 = files.file_id
    left join {{ ref('int_hidden_cells') }} as hidden on links.cell_id = hidden.cell_id
    group by links.total_id, links.fit_id, links.age, links.age_end, links.file_and_line, files.file_id, subject
    -- Outside CDC WONDER, a count for both sexes may hold deaths of unknown sex.
    having excess > 0.5 or (excess < -0.5 and bool_or(links.sexes = 1 or files.is_wonder))
),

firsts as (
    {{ first_of_each('misses', 'file_id', 'file_and_line, excess') }}
),

parts as (
    select
        firsts.file_id,
        string_agg(distinct files.path, ', ' order by files.path) as paths
    from firsts
    inner join sources on firsts.fit_id = sources.fit_id
    inner join {{ ref('int_observations') }} as observations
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
        if(firsts.excess > 0, 'more', 'less'), firsts.subject, firsts.alike
    ) as message
from firsts
inner join files on firsts.file_id = files.file_id
left join parts on firsts.file_id = parts.file_id
