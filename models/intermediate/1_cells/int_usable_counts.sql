-- Every count that can be used: of years and months, of all causes and each cause, by age and for all ages.
-- Final and provisional counts are different releases, as are Census vintages and the race bases of a group.
-- No count is used until the files are found free of faults:
-- depends_on: {{ ref('int_conflict_faults') }}
-- depends_on: {{ ref('int_age_group_faults') }}
-- depends_on: {{ ref('int_magnitude_faults') }}
-- depends_on: {{ ref('int_deleted_row_faults') }}
-- depends_on: {{ ref('int_auxiliary_faults') }}
{{ config(materialized='view') }}

with staged as (
    select
        counts.* replace (
            coalesce(counts.data_as_of, if(counts.month > 0, files.exported_on, null)) as data_as_of
        )
    from {{ ref('stg_counts') }} as counts
    inner join {{ ref('stg_files') }} as files on counts.file_id = files.file_id
    where {{ is_needed() }} and (counts.month = 0 or counts.upper is not null)
    union all by name
    select * from {{ ref('int_group_sums') }}
),

-- A count for all ages stands alone, and is also a total for those by age.
keyed as (
    select
        * exclude (value),
        unnest(if(age = -1 and age_end = 200 and upper is not null, [true, false], [true])) as is_by_age,
        coalesce(universe = 'civilian', false) as is_civilian,
        coalesce(universe = 'survey', false) as is_survey
    from staged
    where
        (not is_partial or staged.month > 0)
        and status != 'not_applicable'
        -- The armed forces are missing from civilian counts at 17-64.
        and (not is_civilian or (age >= 0 and age_end <= 17) or age >= 65)
        -- A missing population is filled from its neighbours only where it has some.
        and (measure != 'population' or (status = 'exact' and age_end > 0) or (age >= 0 and age_end <= 85))
),

labelled as (
    select
        * replace (
            is_provisional and measure != 'population' as is_provisional,
            case when is_provisional and measure != 'population' then data_as_of end as data_as_of,
            {{ cell_key('keyed') }} as cell_key
        ),
        case when measure = 'population' then coalesce(vintage, year_to) end as counted_vintage,
        -- Counts of different editions are never added, nor set against each other. Each release of a month is
        -- one, as their differences measure the delay in reporting. Race basis is no matter for all races.
        concat_ws(
            ' ',
            case when is_by_age then counted_vintage end,
            case
                when population_group = 'all' then 'any'
                when measure = 'population' then coalesce(race_basis, 'any')
                else coalesce(race_basis, 'single')
            end,
            case when month > 0 then {{ as_of('keyed.is_provisional', 'keyed.data_as_of') }} end
        ) as edition,
        -- The lower the better: no sum of groups, residents, not a survey, revised, final, the later
        -- release, not SEER's, single race.
        (is_of_groups is true)::bigint * 2e7::bigint
        + is_civilian::bigint * 8e6::bigint
        + is_survey::bigint * 3e6::bigint
        + (universe is distinct from 'intercensal')::bigint * 4e6::bigint
        + if(keyed.is_provisional, 2e6::bigint - 2 * coalesce(keyed.data_as_of - date '1900-01-01', 0), 0)
        + (universe is not distinct from 'seer')::bigint * 2
        + (race_basis is not distinct from 'bridged')::bigint as source_rank
    from keyed
)

select
    *,
    {{ hash_of(count_keys() ~ ', series_id, edition, counted_vintage, is_provisional, is_partial, data_as_of') }}
        as release_id
from labelled
