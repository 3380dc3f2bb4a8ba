-- The deaths avoided and years gained if a cause's rate were cut: for each scenario and, with no `scenario`, for every
-- cause in quarters. A table that has the cause's shares uses them, so a whole cut is the cause's deletion.
with cells as (
    select * from {{ ref('int_band_deaths') }}
    where series_id in (
            select gate.series_id from {{ ref('int_disclosure_gate') }} as gate
            where gate.is_built
        )
),

cuts as (
    select scenario, cause_list, cause, reduction, age, age_end from {{ ref('int_scenarios') }}  -- noqa: LT09
    union all by name
    select
        causes.*,
        unnest([0.25, 0.5, 0.75, 1]) as reduction,
        0 as age,
        200 as age_end
    from (select distinct cause_list, cause from cells) as causes  -- noqa: LT09, ST05
    where causes.cause_list not in ('all', 'detailed') and causes.cause != 'Unknown cause'
),

given as (
    select
        series_id,
        cause_list,
        cause,
        any_value(given_ages) as given_ages,
        bool_or(age_band = '0-4') as has_infants_joined
    from cells
    group by all
),

bands as (
    select
        given.series_id,
        cuts.* exclude (age, age_end),
        everyone.age,
        coalesce(cells.deaths, 0) as deaths,
        coalesce(cells.variance, 0) as variance,
        hash(
            {{ to_hash('given.series_id') }},
            {{ to_hash("concat_ws('|', cuts.scenario, cuts.cause_list, cuts.cause, cuts.reduction)") }}
        ) as deletion_id,
        if(cells.deaths > 0, least(cells.deaths / everyone.deaths, 1), 0) as band_share
    from cuts
    inner join given on cuts.cause_list = given.cause_list and cuts.cause = given.cause
    inner join cells as everyone on given.series_id = everyone.series_id and everyone.cause_list = 'all'
    left join cells
        on
            given.series_id = cells.series_id and given.cause_list = cells.cause_list and given.cause = cells.cause
            and everyone.age = cells.age
    where
        everyone.age >= cuts.age and everyone.age_end <= cuts.age_end
        and (~given.given_ages & {{ covered_ages('cuts.age', 'cuts.age_end') }}) = 0
        and not (given.has_infants_joined and 1 in (cuts.age, cuts.age_end))
        and (cuts.scenario is not null or ends_with(given.series_id, '_all'))
    qualify round(sum(cells.deaths) over (partition by deletion_id), 5) >= greatest({{ setting('min_count') }}, 1)
),

cause_shares as materialized (
    select * from {{ ref('int_cause_shares') }}
    semi join cuts using (cause_list, cause)
    semi join {{ ref('int_standing_tables') }} using (table_id)
    where not (is_residual or is_partial)
),

own_shares as (
    select
        table_id,
        cause_list,
        cause,
        share,
        {{ ages_of_group() }} as table_age
    from cause_shares
),

valued as materialized (
    select
        bands.*,
        standing.table_id,
        starts_with(standing.table_id, bands.series_id) and own.cause is not null as has_own
    from bands
    left join {{ ref('int_standing_tables') }} as standing on bands.series_id = standing.series_id
    left join (select distinct table_id, cause_list, cause from cause_shares) as own  -- noqa: LT09, ST05
        on standing.table_id = own.table_id and bands.cause_list = own.cause_list and bands.cause = own.cause
),

table_rows as materialized (
    select
        table_rows.*,
        ages.band_age
    from {{ ref('int_table_rows') }} as table_rows
    inner join ({{ ages_of_bands() }}) as ages  -- noqa: ST05
        on table_rows.age = ages.age and ages.standard_weight is not null
    semi join valued on table_rows.table_id = valued.table_id
),

shares as (
    select
        valued.deletion_id,
        table_rows.*,
        valued.reduction * if(valued.has_own, own_shares.share, valued.band_share) as share
    from valued
    inner join table_rows on valued.table_id = table_rows.table_id and valued.age = table_rows.band_age
    left join own_shares
        on
            table_rows.table_id = own_shares.table_id and table_rows.age = own_shares.table_age
            and valued.cause_list = own_shares.cause_list and valued.cause = own_shares.cause
),

{{ years_gained('gains', '(select * from shares where share > 0) as cut') }},

by_band as (
    select
        deletion_id,
        band_age as age,
        sum(years_gained) as years,
        bool_or(years_gained is null) as is_endless
    from gains
    group by all
)

select
    bands.series_id,
    bands.scenario,
    bands.cause_list,
    bands.cause,
    bands.reduction,
    bands.reduction * sum(bands.deaths) as deaths_avoided,
    bands.reduction * sqrt(sum(bands.variance)) as se_deaths,
    if(bool_or(by_band.is_endless) or count(bands.table_id) = 0, null, coalesce(sum(by_band.years), 0))
        as years_gained,
    sqrt(coalesce(sum(pow(by_band.years / nullif(bands.deaths, 0), 2) * bands.variance), 0)) as se_years
from valued as bands
left join by_band using (deletion_id, age)
group by bands.series_id, bands.scenario, bands.cause_list, bands.cause, bands.reduction
