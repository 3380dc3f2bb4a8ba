-- Each input file is listed with the version and settings of the build that read it.
with files as (
    select * from {{ ref('stg_files') }}
),

run as (
    select * from {{ ref('stg_run') }}
)

select
    files.path,
    files.sha256,
    files.format,
    -- In a file of death records, the number of rows is a count of deaths.
    case
        when not files.is_records or (files.row_count >= {{ setting('min_count') }} and not {{ is_strict() }})
            then files.row_count::bigint
    end as row_count,
    files.description,
    files.is_synthetic,
    files.exported_on,
    run.lifetab_version,
    run.format_version,
    run.settings,
    run.built_at
from files
cross join run
