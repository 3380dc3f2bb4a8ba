-- Each series against itself, age by age. A group's deaths, as a multiple of the standard schedule's,
-- should be near the median of the two groups on either side, and not far from the median of all. Young
-- adults may die far less (college towns, bases), and infants differ more than others do.
with series as (
    select * from {{ ref('int_checked_series') }}
),

groups as not materialized (
    select * from {{ ref('int_checked_groups') }}
),

gathered as (
    select
        series_id,
        sum(expected) / sum(deaths) as expected_per_death,
        sum(expected) filter (where deaths = 0) / expected_per_death as due_in_empty,
        min(deaths) filter (where deaths > 0) as least_deaths,
        list(age) as ages,
        list(deaths) as deaths,
        list(expected) as expected
    from groups
    group by series_id
),

-- Five deaths at the series' own level steady a group that has few.
levels as (
    select
        series_id,
        list_sort(ages) as ordered_ages,
        list_transform(list_grade_up(ages), lambda i: (deaths[i] + 5) / (expected[i] + 5 * expected_per_death))
            as levels,
        list_median(levels) as usual
    from gathered
),

implied as (
    select
        groups.*,
        list_position(levels.ordered_ages, groups.age) as place,
        groups.expected * list_median(
            levels.levels[greatest(place - 2, 1):place - 1]
            || levels.levels[place + 1:place + 2]
        ) as near,
        groups.expected * levels.usual as far,
        if(groups.age = 0, 1.4, 1) as allowance,
        allowance * if(groups.age between 15 and 29, series.young_allowance, 1) as low_allowance,
        -- The nation's age pattern was another one long before the shipped years.
        series.all_ages * (1 + series.years_from_shipped / 25) as far_limit,
        least(near * series.near_ages, far * far_limit) * allowance as most,
        greatest(near / series.near_ages, far / far_limit) / low_allowance as fewest,
        greatest(near, far) * series.age_wrong * allowance as impossible,
        levels.levels[place] / levels.usual not between 1 / far_limit and far_limit as is_unusual
    from groups
    inner join levels on groups.series_id = levels.series_id
    inner join series on groups.series_id = series.series_id
),

tested as (
    select
        *,
        {{ beyond_chance('deaths', 'most', 'certainty') }} = 1 as is_high,
        {{ beyond_chance('deaths', 'fewest', 'certainty') }} = -1 as is_low,
        (is_low and deaths = 0 and least(near, far) / low_allowance > 40)
        -- A small place's estimate may well have nobody at an age where some died.
        or ({{ beyond_chance('deaths', 'impossible', 'certainty') }} = 1 and (population > 0 or scale != 'small'))
            as is_impossible
    from implied
),

summaries as (
    select
        series_id,
        -- Counts that follow no known age pattern are not known to be wrong at any one age.
        count_if(is_unusual) <= count(*) / 3 as has_usual_pattern,
        bool_or(is_impossible) as is_impossible,
        arg_max(
            struct_pack(age, age_end, is_high, is_empty := deaths = 0),
            (is_impossible, abs(ln((deaths + 1) / (far + 1))), age)
        ) filter (where is_high or is_low) as worst
    from tested
    group by series_id
    having worst is not null
),

smoothed as (
    select * replace (if(is_high or is_low, sqrt(near * far), deaths) as deaths) from tested
    semi join summaries using (series_id)
),

repaired as (
    select
        series_id,
        abridged_table({{ age_groups() }}, 'nan', 'nan').ex[1] as ex
    from smoothed
    group by series_id
),

-- Births should be near the population under 1.
births as (
    select
        series.*,
        births_at_risk.births_at_risk / groups.population as ratio,
        abs(ln(ratio)) - 4 / sqrt(groups.population) as excess,
        groups.deaths / births_at_risk.births_at_risk as deaths_per_birth,
        series.ex * deaths_per_birth * (ratio - 1) as years
    from series
    inner join {{ ref('int_births_at_risk') }} as births_at_risk on series.series_id = births_at_risk.series_id
    inner join groups on series.series_id = groups.series_id and groups.age_end = 1
    where
        births_at_risk.has_births and deaths_per_birth > 0 and deaths_per_birth < 1
        and groups.population > 0 and groups.imputed_population = 0
)

select
    summaries.series_id,
    if(summaries.has_usual_pattern, 'age_group', 'age_pattern') as kind,
    summaries.is_impossible and summaries.has_usual_pattern as is_wrong,
    if(isfinite(series.ex - repaired.ex), series.ex - repaired.ex, 10) as years,
    case
        when not summaries.has_usual_pattern then 'its death rates do not follow the usual pattern by age'
        else format(
                'there are {} at {} {}',
                case
                    when summaries.worst.is_empty then 'no deaths'
                    when summaries.worst.is_high then 'far more deaths'
                    else 'far fewer deaths'
                end,
                if(
                    {{ is_restricted('summaries.series_id') }},
                    'some ages',
                    {{ ages_text('summaries.worst.age', 'summaries.worst.age_end') }}
                ),
                if(
                    summaries.worst.is_empty,
                    'though the population and the other ages imply many',
                    'than the population and the other ages imply'
                )
            )
    end as finding
from summaries
inner join series on summaries.series_id = series.series_id
inner join repaired on summaries.series_id = repaired.series_id
where is_wrong or abs(years) > 0.1
union all
select
    series_id,
    'births' as kind,
    excess > ln(births_wrong) as is_wrong,
    years,
    format('its births are far {} than its population under 1', if(ratio > 1, 'more', 'fewer')) as finding
from births
where excess > ln(births_doubtful) and abs(years) > 0.1
union all
-- Where several age groups should have a few deaths, some do. If none has, hidden counts were typed as zeros.
select
    series_id,
    'zeros' as kind,
    false as is_wrong,
    1 as years,
    'small counts of deaths seem to be given as zero; write Suppressed for those that are hidden' as finding
from gathered
where due_in_empty > 10 and least_deaths >= 10
