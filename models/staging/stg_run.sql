-- The version, settings and time of this build.
select
    lifetab_version,
    format_version,
    settings,
    built_at
from {{ source('build', 'run') }}
