-- Each input file is listed with the version and settings of the build that read it.
select
    path,
    sha256,
    format,
    row_count,
    description,
    is_synthetic,
    exported_on,
    lifetab_version,
    format_version,
    settings,
    built_at,
    disclosure,
    secret_id
from {{ ref('int_published_files') }}
