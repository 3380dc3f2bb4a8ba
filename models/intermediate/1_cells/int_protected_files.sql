-- Input that is not public is confidential if it holds death records, or holds or implies a small count. Then
-- every such file is protected, unless the setting asks for exact counts. `strict` protects public ones too.
with files as (
    select
        file_id,
        is_records,
        {{ may_be_confidential() }} as is_private
    from {{ ref('stg_files') }}
),

judged as (
    select
        file_id,
        is_private and (bool_or(is_private and is_records) over () or small.has_small_count) as is_confidential
    from files
    cross join {{ ref('int_small_counts') }} as small
)

select
    *,
    case {{ setting('disclosure') }} when 'auto' then is_confidential when 'strict' then true else false end
        as is_protected
from judged
