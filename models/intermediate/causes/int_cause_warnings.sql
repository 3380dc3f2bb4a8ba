-- Deaths by cause that explain less than their owner may expect: files that reach no table, lists
-- that stop short of some ages, and lists that strict disclosure withholds.
with observations as (
    select distinct
        file_id,
        {{ series_id() }} as series_id,
        cause_list
    from {{ source('raw', 'cause_deaths') }}
),

cells as (
    select * from {{ ref('int_cause_cells') }}
),

cause_deaths as (
    select * from {{ ref('int_cause_deaths') }}
),

shares as (
    select * from {{ ref('int_cause_shares') }}
),

tables as (
    select * from {{ ref('int_published_tables') }}
    where table_type != 'smoothed'
),

files as (
    select * from {{ ref('stg_files') }}
),

unused_files as (
    select distinct file_id from observations
    except
    select distinct observations.file_id from observations
    semi join cells using (series_id, cause_list)
),

-- Death records have no row where there is no death, so their gaps mean nothing.
list_ages as (
    select distinct
        cause_list,
        unnest(range(age, least(age_end, 101))) as age
    from cells
    inner join files on cells.file_id = files.file_id
    where files.format != 'death records'
),

withheld as (
    select distinct
        tables.table_id,
        cause_deaths.cause_list
    from tables
    inner join cause_deaths on tables.series_id = cause_deaths.series_id
    where {{ is_strict() }}
    except
    select distinct
        table_id,
        cause_list
    from shares
)

select
    'causes_unused' as kind,
    path || ': its deaths by cause were not used. They must be by age, for whole years, and match deaths from '
    || 'all causes in period, area, sex, group, race basis and being final or provisional.' as message
from files
semi join unused_files using (file_id)
union all
select
    'causes_missing_ages' as kind,
    format(
        'The deaths by cause in the list "{}" cover only {} of the ages 0 to 100, from {} to {}. At the other ages '
        || 'every death counts under "{}". Supply all ages unless these causes kill nobody there.',
        cause_list, count(*), min(age), max(age), {{ residual_cause() }}
    ) as message
from list_ages
group by cause_list
having count(*) < 101
union all
select
    'causes_withheld' as kind,
    format(
        'Strict disclosure withholds the results by cause of some tables for the list "{}". '
        || 'Broader causes, wider age groups or pooled years have fewer small counts.',
        cause_list
    ) as message
from withheld
group by cause_list
