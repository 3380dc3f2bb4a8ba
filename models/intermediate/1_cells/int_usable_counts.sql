-- The counts that can be used, each with its release and the rank of its database. Final and
-- provisional counts are different releases, as are Census vintages and the race bases of a group.
-- No count is used until the files are found free of faults:
-- depends_on: {{ ref('int_conflict_faults') }}
-- depends_on: {{ ref('int_age_group_faults') }}
-- depends_on: {{ ref('int_magnitude_faults') }}
-- depends_on: {{ ref('int_deleted_row_faults') }}
-- depends_on: {{ ref('int_ratio_faults') }}
-- depends_on: {{ ref('int_attribute_faults') }}
{{ config(materialized='view') }}

with staged as (
    select * from {{ yearly_deaths() }}
    union all by name
    select * from {{ ref('stg_births') }}
    union all by name
    select * from {{ ref('stg_medicare') }}
    union all by name
    select * from {{ ref('stg_population') }}
    union all by name
    select * from {{ ref('int_group_sums') }}
),

labelled as (
    select
        * replace (
            is_provisional and measure != 'population' as is_provisional,
            case when is_provisional and measure != 'population' then data_as_of end as data_as_of
        ),
        coalesce(staged.universe = 'civilian', false) as is_civilian,
        coalesce(staged.universe = 'survey', false) as is_survey,
        -- Race basis is no matter for all races.
        concat_ws(
            ' ',
            case when measure = 'population' then coalesce(vintage, year_to) end,
            case
                when population_group = 'all' then 'any'
                when measure = 'population' then coalesce(race_basis, 'any')
                else coalesce(race_basis, 'single')
            end
        ) as edition,
        -- The lower the better: no sum of groups, residents, not a survey, revised, final, the later
        -- release, not SEER's, single race.
        (is_of_groups is true)::bigint * 2e7::bigint
        + is_civilian::bigint * 8e6::bigint
        + is_survey::bigint * 3e6::bigint
        + (staged.universe is distinct from 'intercensal')::bigint * 4e6::bigint
        + if(staged.is_provisional, 2e6::bigint - 2 * coalesce(staged.data_as_of - date '1900-01-01', 0), 0)
        + (staged.universe is not distinct from 'seer')::bigint * 2
        + (race_basis is not distinct from 'bridged')::bigint as source_rank
    from staged
    where
        not is_partial
        and status != 'not_applicable'
        -- The armed forces are missing from civilian counts at 17-64.
        and (not is_civilian or (age >= 0 and age_end <= 17) or age >= 65)
        -- A missing population is filled from its neighbours only where it has some.
        and (measure != 'population' or (status = 'exact' and age_end > 0) or (age >= 0 and age_end <= 85))
)

select
    *,
    hash(measure, {{ to_hash('series_id') }}, edition, is_provisional, data_as_of) as release_id
from labelled
