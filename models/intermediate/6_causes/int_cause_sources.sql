-- Where each series takes its deaths by cause from: itself or, if it has none, its members when all
-- have them. Neither needs deaths from all causes, but a member without them must match a sum that
-- has them in race basis and in being provisional.
with cells as (
    select * from {{ ref('int_cause_cells') }}
),

series as (
    select * from {{ ref('int_series') }}
    where deaths is not null
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

record_files as (
    select * from {{ ref('stg_files') }}
    where is_records
),

record_lists as (
    select distinct
        file_id,
        year_from,
        year_to,
        cause_list
    from {{ ref('stg_cause_deaths') }}
    where file_id in (select record_files.file_id from record_files)
),

-- In death records, a series with no row for a list has no deaths from its causes.
supplied as (
    select distinct
        series_id,
        cause_list
    from cells
    union
    select distinct
        series_id,
        record_lists.cause_list
    from {{ ref('stg_deaths') }}
    inner join record_lists using (file_id, year_from, year_to)
),

sources_0 as (
    select
        *,
        series_id as source_series_id
    from supplied
),

{% for step in ['sexes', 'states', 'areas', 'periods'] %}
    sources_{{ loop.index }} as (
        select * from sources_{{ loop.index0 }}
        union all
        select
            memberships.series_id,
            members.cause_list,
            members.source_series_id
        from memberships
        inner join sources_{{ loop.index0 }} as members on memberships.member_series_id = members.series_id
        anti join sources_{{ loop.index0 }} as own
            on memberships.series_id = own.series_id and members.cause_list = own.cause_list
        where memberships.step = '{{ step }}'
        qualify
            count(distinct members.series_id) over (partition by memberships.series_id, members.cause_list)
            >= memberships.member_count
    ),
{% endfor %}

strangers as (
    select distinct
        series_id as source_series_id,
        cause_list,
        is_provisional,
        race_basis
    from cells
    anti join series using (series_id)
),

mismatches as (
    select sources.* from sources_4 as sources
    inner join strangers using (source_series_id, cause_list)
    inner join series on sources.series_id = series.series_id
    where
        strangers.is_provisional != series.is_provisional
        or (series.population_group != 'all' and strangers.race_basis != series.race_basis)
)

select * from sources_4
anti join mismatches using (series_id, cause_list)
