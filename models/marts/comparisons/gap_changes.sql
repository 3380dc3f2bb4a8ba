-- Whether a gap has changed: each gap at birth between preferred figures, by sex, by group or to the
-- parent area, against the same gap in each earlier period that it can be compared with.
with gaps as (
    select
        *,
        from_table_id as other_table_id
    from {{ ref('life_expectancy_gaps') }}
    union all by name
    select
        *,
        'area' as comparison,
        table_id as to_table_id,
        parent_table_id as other_table_id,
        difference as gap,
        {{ z_95() }} * se_difference as margin
    from {{ ref('area_comparisons') }}
    where share_of_parent <= 0.99
),

usable as (
    select * from gaps
    where age = 0 and is_preferred and is_comparable
),

periods as (
    select * from {{ ref('period_comparisons') }}
    where is_preferred and is_comparable
),

changes as (
    select
        later.* replace (
            later.to_table_id as table_id,
            earlier.year as from_year,
            earlier.period as from_period,
            earlier.is_provisional or later.is_provisional as is_provisional,
            earlier.is_synthetic or later.is_synthetic as is_synthetic,
            sqrt(pow(earlier.margin, 2) + pow(later.margin, 2)) as margin,
            nullif(concat_ws(' ', earlier.caution, nullif(later.caution, earlier.caution)), '') as caution
        ),
        earlier.gap as from_gap
    from periods
    inner join usable as earlier on periods.from_table_id = earlier.to_table_id
    inner join usable as later on periods.to_table_id = later.to_table_id and earlier.comparison = later.comparison
    semi join periods as others
        on earlier.other_table_id = others.from_table_id and later.other_table_id = others.to_table_id
)

select
    {{ table_keys('changes') }},
    comparison,
    from_year,
    from_period,
    from_gap,
    gap,
    gap - from_gap as change,
    margin,
    abs(change) > margin as is_significant,
    caution
from changes
