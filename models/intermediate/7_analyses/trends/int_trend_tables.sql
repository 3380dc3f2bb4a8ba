-- A trend follows one area, sex and group through periods of one length, in one type of table: the
-- type with the most periods, then the one with the fewest breaks, then the first in precedence.
-- A change of age groups does not count against a type, as regrouping can remove it.
with built as (
    {{ with_compared_route(ref('int_built_tables')) }}
),

surveyed as (
    select series_id from {{ ref('int_counts') }}
    where is_survey
),

tables as (
    select
        built.table_id,
        built.series_id,
        built.year_from,
        built.year_to,
        built.period,
        concat_ws('_', built.area_key, built.sex, built.population_group, built.year_to - built.year_from + 1)
            as trend_id,
        built.population_group,
        built.precedence,
        built.old_age_method,
        built.age_groups,
        built.race_basis,
        built.population_vintage,
        built.is_vintage_corrected,
        built.is_population_stale,
        built.series_id in (select surveyed.series_id from surveyed) as is_population_surveyed
    from built
),

steps as (
    select
        * replace (null::varchar as age_groups),
        row_number() over (partition by trend_id, precedence order by year_to) as step
    from tables
),

chosen as (
    select
        later.trend_id,
        later.precedence
    from steps as later
    left join steps as earlier
        on later.trend_id = earlier.trend_id and later.precedence = earlier.precedence and later.step = earlier.step + 1
    group by later.trend_id, later.precedence
    qualify row_number() over (
            partition by later.trend_id
            order by
                count(*) desc,
                count({{ incomparable_reason('earlier', 'later') }}) filter (where later.step > 1) asc,
                later.precedence asc
        ) = 1
)

select * exclude (precedence) from tables
semi join chosen using (trend_id, precedence)
