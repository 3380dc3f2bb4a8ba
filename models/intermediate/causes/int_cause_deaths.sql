-- Deaths by cause beside deaths from all causes, in the age groups that both share. Every group
-- also has one row with no cause. A series without causes of its own takes those of its members,
-- if all have them. Deaths of unstated age are left out of both counts.
with cells as (
    select * from {{ ref('int_cause_cells') }}
),

all_causes as (
    select * from {{ ref('int_counts') }}
    where measure = 'deaths' and age >= 0
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

record_files as (
    select * from {{ ref('stg_files') }}
    where format = 'death records'
),

record_lists as (
    select distinct
        file_id,
        year_from,
        year_to,
        cause_list
    from {{ source('raw', 'cause_deaths') }}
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
        {{ series_id() }} as series_id,
        record_lists.cause_list
    from {{ source('raw', 'deaths') }}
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

summed as (
    select
        sources.series_id,
        cells.cause_list,
        cells.cause,
        cells.age,
        cells.age_end,
        sum(cells.deaths) as deaths,
        sum(cells.lower) as least_deaths,
        min(cells.file_id) as file_id
    from sources_4 as sources
    inner join cells on sources.source_series_id = cells.series_id and sources.cause_list = cells.cause_list
    group by all
),

lists as (
    select distinct
        series_id,
        cause_list
    from sources_4
),

cause_ages as (
    select distinct
        series_id,
        cause_list,
        age,
        age_end
    from summed
),

edges as (
    select
        lists.*,
        all_causes.age
    from lists
    inner join all_causes on lists.series_id = all_causes.series_id
    anti join cause_ages
        on
            lists.series_id = cause_ages.series_id
            and lists.cause_list = cause_ages.cause_list
            and all_causes.age > cause_ages.age
            and all_causes.age < cause_ages.age_end
),

age_groups as (
    select
        *,
        lead(age, 1, 200) over (partition by series_id, cause_list order by age) as age_end
    from edges
),

totals as (
    select
        age_groups.*,
        sum(all_causes.value) as all_deaths,
        -- Each imputed death may stand for a hidden count as high as 9.
        sum(all_causes.value + 9 * ceil(all_causes.imputed)) as most_deaths
    from age_groups
    inner join all_causes
        on
            age_groups.series_id = all_causes.series_id
            and age_groups.age <= all_causes.age
            and age_groups.age_end > all_causes.age
    group by all
),

named as (
    select
        totals.*,
        summed.cause,
        sum(summed.deaths) as deaths,
        sum(summed.least_deaths) as least_deaths,
        min(summed.file_id) as file_id
    from totals
    inner join summed
        on
            totals.series_id = summed.series_id
            and totals.cause_list = summed.cause_list
            and totals.age <= summed.age
            and totals.age_end > summed.age
    where summed.deaths > 0
    group by all
)

select * from named
union all
select
    *,
    null as cause,
    null as deaths,
    null as least_deaths,
    null as file_id
from totals
