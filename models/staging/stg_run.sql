-- The version, settings and time of this build.
select * from {{ source('build', 'run') }}
