-- Prevalence that gives no healthy years, or none at birth: one warning of each kind for a file.
with tables as (
    select * from {{ ref('int_built_tables') }}
),

sullivan as (
    select * from {{ ref('int_sullivan') }}
),

parts as (
    select distinct
        series_id,
        unnest(given_series_ids) as given_series_id
    from {{ ref('int_prevalence') }}
),

uses as (
    select
        parts.given_series_id as series_id,
        min(sullivan.age) as first_age
    from parts
    inner join tables on parts.series_id = tables.series_id
    left join sullivan on tables.table_id = sullivan.table_id
    group by parts.given_series_id
),

unused as (
    select
        given.file_id,
        given.series_id,
        case when uses.series_id is null then 'no_table' when uses.first_age is null then 'none' else 'at_65' end
            as lack,
        min(given.line) as line
    from {{ ref('stg_prevalence') }} as given
    left join uses on given.series_id = uses.series_id
    where uses.first_age is distinct from 0
    group by all
),

firsts as (
    {{ first_of_each('unused', 'file_id, lack', 'line, series_id') }}
)

select
    if(lack = 'no_table', 'prevalence_unused', 'prevalence_ages') as kind,
    concat(
        {{ line_text('firsts.file_id', 'firsts.line') }}, {{ others_text('alike', 'series') }}, ': ',
        case lack
            when 'no_table'
                then 'this prevalence has no life table of the same period, area, sex and group, so it gives no '
                    || 'healthy years. A survey of five years needs tables pooled over them (pool_years).'
            when 'none'
                then 'this prevalence gives no healthy years, as it lacks some ages. It needs every age from 0 or '
                    || '65, up to an open group like 75+.'
            else 'this prevalence lacks some ages under 65, so it gives healthy years at 65 only.'
        end
    ) as message
from firsts
