-- Deaths less those at a benchmark's rates, by age and cause. The best peers are the top fifth of the ranked ones by
-- modelled life expectancy, pooled. An avoided death is worth the years that the life table puts on its age. What those
-- leave of the published gap in life expectancy is spread like the benchmark's deaths, so that the total is that gap.
with figures as (
    select
        {{ series_of('table_id') }} as series_id,
        arg_max(struct_pack(*columns('.*')), is_preferred) as quoted,
        arg_max(ex, (table_type = 'modelled', is_preferred)) as shrunken_ex
    from {{ ref('life_expectancy') }}
    where age = 0
    group by all
),

series as (
    select
        series_id,
        shrunken_ex,
        unnest(quoted)  -- noqa: AL03
    from figures
),

members as (
    select
        {{ series_of('table_id') }} as series_id,
        'parent' as benchmark,
        {{ series_of('parent_table_id') }} as member_id,
        parent_ex as ex,
        0 as se_ex
    from {{ ref('area_comparisons') }}
    where is_preferred and age = 0 and is_comparable and share_of_parent <= 0.99
    union all
    select
        own.series_id,
        'best_peers' as benchmark,
        others.series_id as member_id,
        others.ex,
        others.se_ex
    from series as own
    inner join {{ ref('peers') }} as peers using (area_type, area_code)
    inner join series as others
        on
            (own.period, own.area_type, peers.peer_area_code, own.sex, own.population_group)
            = (others.period, others.area_type, others.area_code, others.sex, others.population_group)
    semi join {{ ref('rankings') }} as ranked on others.table_id = ranked.table_id
    qualify row_number() over (partition by own.series_id order by others.shrunken_ex desc, others.series_id asc)
        <= round(count(*) over (partition by own.series_id) / 5)
),

cells as (
    select * from {{ ref('int_band_deaths') }}
    where has_every_age and cause_list != 'detailed' and cause != 'Unknown cause'
),

parties as (
    select
        *,
        member_id = series_id as is_own,
        count(*) over (partition by series_id, benchmark) as size
    from (
        select * from members
        union all by name
        select distinct series_id, benchmark, series_id as member_id from members  -- noqa: LT09
    ) as everyone
),

-- The series and all its benchmark's members must have the ages, and each cause of one list.
bands as (
    select
        parties.series_id,
        parties.benchmark,
        cells.age,
        if(bool_and(cells.is_shown or not parties.is_own), min(cells.age_band), 'other ages') as age_band,
        sum(cells.population) filter (where parties.is_own) as people,
        sum(cells.population) filter (where not parties.is_own) as pooled,
        weighted_avg(parties.ex, cells.population) as ex,
        avg(parties.se_ex) as se_ex
    from parties
    inner join cells on parties.member_id = cells.series_id and cells.cause_list = 'all'
    group by all
    having count(*) = any_value(parties.size)
),

causes as (
    select
        parties.series_id,
        parties.benchmark,
        held.cause_list,
        held.cause,
        arg_max(if(parties.is_own, '', 'In the benchmark: ') || cautions.caution, (parties.is_own, cautions.caution))
            as caution
    from parties
    inner join (select distinct series_id, cause_list, cause from cells) as held  -- noqa: LT09, ST05
        on parties.member_id = held.series_id
    left join {{ ref('int_cause_cautions') }} as cautions
        on (held.series_id, held.cause_list, held.cause) = (cautions.series_id, cautions.cause_list, cautions.cause)
    group by parties.series_id, parties.benchmark, held.cause_list, held.cause
    having count(*) = any_value(parties.size)
    qualify rank() over (
            partition by parties.series_id, parties.benchmark, held.cause_list = 'all'
            order by held.cause_list != 'rankable', held.cause_list != 'custom', held.cause_list
        ) = 1
),

-- A parent holds the series' own deaths, so their errors partly cancel.
compared as (
    select
        bands.*,
        cells.cause,
        bands.people / bands.pooled as share,
        bool_or(parties.is_own and cells.is_shown) as is_shown,
        sum(if(parties.is_own, cells.deaths, 0)) as observed,
        sum(if(parties.is_own, 0, share * cells.deaths)) as expected,
        greatest(sum(cells.variance * if(parties.is_own, 1 - if(benchmark = 'parent', 2 * share, 0), share * share)), 0)
            as variance
    from parties
    inner join causes using (series_id, benchmark)
    inner join cells
        on parties.member_id = cells.series_id and causes.cause_list = cells.cause_list and causes.cause = cells.cause
    inner join bands using (series_id, benchmark, age)
    group by all
),

values_of_ages as (
    select
        standing.series_id,
        ages.band_age as age,
        sum(table_rows.person_years * (table_rows.ex - coalesce(table_rows.age_width * (1 - table_rows.qx) / 2, 0)))
        / 100000 as years
    from {{ ref('int_standing_tables') }} as standing
    inner join {{ ref('int_table_rows') }} as table_rows using (table_id)
    inner join ({{ ages_of_bands() }}) as ages  -- noqa: ST05
        on table_rows.age = ages.age and ages.standard_weight is not null
    group by all
),

valued as (
    select
        compared.*,
        {{ is_protected('series_id') }} as is_protected,
        -- A table that starts with ages 0-4 has no row for 1-4.
        coalesce(values_of_ages.years, if(compared.age = 1, 4 * series.ex, null)) / compared.people as each_years,
        if(compared.age = 0, least(each_years, series.ex / compared.people), each_years) as worth,
        sum(compared.ex * compared.pooled) filter (where compared.cause = 'all') over own
        / sum(compared.pooled) filter (where compared.cause = 'all') over own - series.ex as gap,
        (gap - sum(worth * (compared.observed - compared.expected)) filter (where compared.cause = 'all') over own)
        / nullif(sum(worth * compared.expected) filter (where compared.cause = 'all') over own, 0) as rest,
        bool_or(compared.cause != 'all') over own as has_causes
    from compared
    left join values_of_ages using (series_id, age)
    inner join series using (series_id)
    window own as (partition by series_id, compared.benchmark)
),

-- The remainder is all causes less the named ones.
parts as (
    select
        valued.* exclude (age_band, cause),
        if(ages.is_all, 'all', valued.age_band) as age_band,
        if(sides.is_remainder, {{ residual_cause() }}, valued.cause) as cause,
        if(sides.is_remainder and valued.cause != 'all', -1, 1) as sign
    from valued
    cross join (values (false), (true)) as ages (is_all)
    cross join (values (false), (true)) as sides (is_remainder)
    where if(
            valued.cause = 'all',
            valued.has_causes or not sides.is_remainder,
            not valued.is_protected or ages.is_all or valued.is_shown
        )
),

sums as (
    select
        series_id,
        benchmark,
        age_band,
        cause,
        sum(sign * (observed - expected)) as deaths,
        sqrt(greatest(sum(sign * variance), 0)) as se_deaths,
        sum(sign * worth * (observed - expected + rest * expected)) as years_gained,
        sqrt(greatest(sum(sign * worth * worth * variance), 0)) as se_years,
        -- The best fifth of normal draws lie 1.4 standard errors high.
        1.4 * avg(se_ex) / -{{ years_for_rates('exp(1)') }} as luck,
        luck * greatest(sum(sign * expected), 0) as lucky_deaths,
        luck * greatest(sum(sign * worth * expected), 0) as lucky_years
    from parts
    group by series_id, benchmark, age_band, cause
)

select
    {{ table_keys('series') }},
    sums.benchmark,
    sums.age_band,
    sums.cause,
    sums.deaths / {{ years_in('series.period') }} as deaths_avoided,
    (sums.deaths - {{ z_95() }} * sums.se_deaths - sums.lucky_deaths) / {{ years_in('series.period') }}
        as deaths_avoided_lower,
    (sums.deaths + {{ z_95() }} * sums.se_deaths) / {{ years_in('series.period') }} as deaths_avoided_upper,
    sums.years_gained,
    sums.years_gained - {{ z_95() }} * sums.se_years - sums.lucky_years as years_gained_lower,
    sums.years_gained + {{ z_95() }} * sums.se_years as years_gained_upper,
    nullif(concat_ws(' ', coalesce(rated.caution, series.caution), causes.caution), '') as caution
from sums
inner join series using (series_id)
left join {{ ref('int_rate_series') }} as rated using (series_id)
left join causes using (series_id, benchmark, cause)
