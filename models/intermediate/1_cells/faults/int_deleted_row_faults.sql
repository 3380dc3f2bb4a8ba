-- CDC WONDER leaves out only counts under 10, which do not lie between two of 100 or more.
with wonder_files as (
    select * from {{ ref('stg_files') }}
    where is_wonder
),

exports as (
    select * from {{ yearly_counts(['deaths']) }}
    semi join wonder_files using (file_id)
),

-- A row that was left out cites the footer.
absent as (
    select * from exports
    qualify line = max(line) over (partition by file_id) and (status = 'absent' or value = 0)
),

large as (
    select * from exports
    where value >= 100 and age > 0
),

deleted as (
    select absent.* from absent
    semi join large as below
        on absent.series_id = below.series_id and absent.file_id = below.file_id and absent.age = below.age_end
    semi join large as above
        on absent.series_id = above.series_id and absent.file_id = above.file_id and absent.age_end = above.age
),

firsts as (
    {{ first_of_each('deleted', 'file_id', 'series_id, age') }}
)

select
    format(
        '{}: there is no row for {}, {}, though the ages beside it have 100 deaths or more, so it was deleted and '
        || 'not suppressed. Export the file again.',
        {{ file_text('firsts.file_id') }}, {{ series_text('firsts') }}, {{ ages_text('age', 'age_end') }}
    ) as message
from firsts
