-- The counts of 1 to 9 deaths that files of counts which are not public hold, or imply by subtraction: what a
-- whole has beyond its parts by age, sex, group, area, year, month or cause. A public count can be either.
with private_files as (
    select file_id from {{ ref('stg_files') }}
    where is_plain and not is_public
),

staged as not materialized (
    select * from {{ ref('stg_counts') }}
    where measure like '%deaths'
),

private as (
    select bool_or(lower between 1 and 9 and lower = upper) as has_small_count
    from staged
    semi join private_files using (file_id)
),

{% set keys = ['measure', 'release', 'period', 'month', 'area_key', 'sex', 'population_group', 'cause_list', 'cause'] %}
given as (
    select
        measure,
        concat(is_provisional, data_as_of) as release,
        [year_from, year_to] as period,
        month,
        area_key,
        sex,
        population_group,
        cause_list,
        cause,
        age,
        age_end,
        max(lower) as deaths,
        bool_or(file_id in (select private_files.file_id from private_files)) as is_private
    from staged
    where lower = upper and not (select private.has_small_count from private)
    group by all
),

spans as (
    select age, age_end from given  -- noqa: LT09
    union
    select -1, 200  -- noqa: AL03, LT09
),

leaves as (
    select * from given
    window ages as (partition by {{ keys | join(', ') }} order by age asc, age_end desc)
    qualify coalesce(lead(age) over ages >= age_end, true)
),

summed as (
    select
        {{ keys | join(', ') }},
        spans.*,
        sum(leaves.deaths) as deaths,
        bool_or(leaves.is_private) as is_private
    from leaves
    inner join spans on leaves.age >= spans.age and leaves.age_end <= spans.age_end
    group by all
),

cells as (
    select * from given
    union all
    select * from summed
    anti join given using ({{ keys | join(', ') }}, age, age_end)
),

periods as (
    select distinct period from given
),

-- Each way to divide a whole: the key that its parts differ in, and what the whole has there.
{% set divisions = {
    'sex': "select 'male' as part, 'total' as whole union all select 'female', 'total'",
    'population_group': "select distinct population_group as part, 'all' as whole from given where part != 'all'",
    'month': "select unnest(range(1, 13)) as part, 0 as whole",
    'cause': "select distinct cause as part, 'all' as whole from given where part != 'all'",
    'period': "select one.period as part, two.period as whole from periods as one, periods as two "
        ~ "where part != whole and part[1] >= whole[1] and part[2] <= whole[2]",
    'area_key': "select area_key as part, parent_area_key as whole from " ~ ref('stg_areas')
        ~ " union select area_key, region_key from " ~ ref('stg_regions'),
} %}
{% for key, pairs in divisions.items() %}
    pairs_by_{{ key }} as (
        {{ pairs }}
    ),

    parts_by_{{ key }} as (
        select
            cells.* replace (
                pairs.whole as {{ key }}, sum(cells.deaths) as deaths, bool_or(cells.is_private) as is_private
            )
        from cells
        inner join pairs_by_{{ key }} as pairs on cells.{{ key }} = pairs.part
        {{ 'where pairs.part[1] = pairs.part[2]' if key == 'period' }}
        group by all
    ),
{% endfor %}

parts as (
    select * from summed
    union all
    -- Periods may overlap, so each is also taken alone.
    select cells.* replace (pairs.whole as period) from cells
    inner join pairs_by_period as pairs on cells.period = pairs.part
    {% for key in divisions %}
        union all
        select * {{ "replace ('all' as cause_list)" if key == 'cause' }} from parts_by_{{ key }}
    {% endfor %}
)

select
    (select private.has_small_count from private) is true or exists (
        select 1 from cells
        inner join parts using ({{ keys | join(', ') }}, age, age_end)
        where cells.deaths - parts.deaths between 1 and 9 and (cells.is_private or parts.is_private)
    ) as has_small_count
