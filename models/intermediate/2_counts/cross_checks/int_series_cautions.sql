-- Why every figure made from a series' counts needs care: its life tables, its rates and its months. `doubt` says
-- what is amiss and never holds a count; `effect` ends the sentence with what that does to life expectancy.
with by_age as (
    select * from {{ ref('int_counts') }}
    where measure in ('deaths', 'population')
),

counts as (
    select * from by_age
    union all by name
    select * from {{ ref('int_period_counts') }}
    anti join by_age using (measure, series_id)
    where measure in ('deaths', 'population') and not {{ is_for_tables() }}
),

-- The factor is all deaths over those of stated age.
ageless as (
    select series_id from {{ ref('int_deaths_adjusted') }}
    where round(1 - 1 / noted_factor, 9) > 0.05
),

-- Death certificates often give these people another race or origin than the Census does.
uncorrected as (
    select series_id from {{ ref('int_series_keys') }}
    where
        regexp_matches(population_group, '(^|_)(aian|api|asian|multiracial|nhopi)($|_)|^hispanic')
        and series_id not in (
            select ratios.series_id from {{ ref('int_deaths_misclassification') }} as ratios
            where ratios.classification_ratio is not null
        )
),

series as (
    select
        series_id,
        keys.population_group,
        min(data_as_of) filter (where is_provisional and measure = 'deaths') as as_of,
        [
            case
                when bool_or(is_stale and measure = 'population') then 'stale_population'
                when bool_or(is_borrowed and measure = 'population') then 'other_vintage'
            end,
            case when bool_or(is_survey) then 'survey_population' end,
            case when as_of < make_date(keys.year_to + 1, 10, 1) then 'early_export' end,
            case when series_id in (select ageless.series_id from ageless) then 'unknown_age' end,
            case when series_id in (select uncorrected.series_id from uncorrected) then 'misclassified' end
        ] as kinds
    from counts
    inner join {{ ref('int_series_keys') }} as keys using (series_id)
    group by series_id, keys.year_to, keys.population_group
),

wordings (kind, doubt, effect) as (
    values
    (
        'stale_population', 'Its population repeats an earlier year''s',
        ', and could not be projected. That can move life expectancy by up to about 0.8 years in a state, and more in '
        || 'a smaller area.'
    ),
    (
        'other_vintage', 'Its population comes from several Census vintages',
        ', which can move life expectancy by up to about 0.9 years in a state, and more in a smaller area.'
    ),
    (
        'survey_population', 'Its population is from the American Community Survey, whose margins of error are wide '
        || 'in small areas and are not in its standard errors or intervals', '.'
    ),
    ('early_export', 'Its deaths are as of {}, when late ones were still to come', ', so it is likely too high.'),
    ('unknown_age', 'Over 5% of its deaths have no stated age', ', and were shared out over the others.'),
    (
        'misclassified', 'Death certificates often give {group} people another race or origin, and its deaths are not '
        || 'corrected for that', ', so it is likely too high.'
    )
)

select
    series_id,
    kind,
    true as is_cross_check,
    upper(left(finding, 1)) || finding[2:] as doubt,
    '.' as effect
from {{ ref('int_findings') }}

union all
select
    series_id,
    'totals' as kind,
    true as is_cross_check,
    doubt,
    '.' as effect
from {{ ref('int_total_findings') }}
where cause_list = 'all'

union all
select
    series_id,
    kind,
    false as is_cross_check,
    replace(replace(doubt, '{}', concat(as_of)), '{group}', concat({{ group_text('population_group') }})) as doubt,
    effect
from series
inner join wordings on list_contains(series.kinds, wordings.kind)

-- Rounded, so that no small count can be had from the share.
union all
select
    series_id,
    kind,
    false as is_cross_check,
    format(
        'Over {}% of the deaths that may be its own are given {}',
        case when share > 0.25 then 25 when share > 0.1 then 10 else 3 end,
        case kind
            when 'unknown_sex' then 'to neither sex'
            when 'unknown_group' then 'to no population group'
            when 'similar_name' then 'under a similar name that has no population'
            else 'to no known area'
        end
    ) as doubt,
    ', so it is likely too high.' as effect
from {{ ref('int_unassigned_deaths') }}
