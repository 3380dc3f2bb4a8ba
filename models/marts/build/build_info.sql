-- Each input file is listed with the version and settings of the build that read it.
with files as (
    select * from {{ ref('stg_files') }}
    inner join {{ ref('int_protected_files') }} using (file_id)
),

run as (
    select * from {{ ref('stg_run') }}
)

select
    files.path,
    -- Guesses at a small file could be tried against its plain digest.
    if(files.is_protected and files.is_confidential, sha256(concat(rules.secret, files.sha256)), files.sha256)
        as sha256,
    files.format,
    -- A row of a file, or an area or year that it names, can stand for a death.
    case
        when files.is_protected and (files.is_confidential or files.is_records) then null
        when not files.is_records or files.row_count >= {{ setting('min_count') }} then files.row_count::bigint
    end as row_count,
    if(files.is_protected and files.is_records, split_part(files.description, ';', 1), files.description)
        as description,
    files.is_synthetic,
    files.exported_on,
    run.lifetab_version,
    run.format_version,
    run.settings,
    run.built_at,
    case
        when {{ is_strict() }} then 'protected'
        when bool_or(files.is_confidential) over () then 'not for publication'
        else 'exact'
    end as disclosure,
    if({{ is_strict() }}, left(sha256(rules.secret), 8), null) as secret_id
from files
cross join run
cross join {{ protection_rules() }}
