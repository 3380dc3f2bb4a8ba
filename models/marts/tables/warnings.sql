-- What a user should know before quoting the build.
select
    kind,
    message,
    is_synthetic
from {{ ref('int_published_warnings') }}
