-- What a month gained between a provisional release and the best one, where both are exact.
with filled as (
    select * from {{ ref('int_monthly_age_groups') }}
    where is_exact
),

best as (
    select * from filled
    where not is_partial
    qualify as_of = max(as_of) over (partition by timeline_id, year, month, age)
)

select
    early.timeline_id,
    early.year,
    early.month,
    early.as_of,
    best.as_of as later_as_of,
    {{ delay_band('early.age') }} as band,
    early.as_of - {{ month_end('early') }} as days,
    bool_or(early.is_partial) as is_partial,
    sum(early.deaths) as early_deaths,
    sum(best.deaths) as later_deaths
from filled as early
inner join best using (timeline_id, year, month, age)
where early.as_of < best.as_of and days between 0 and 365
group by all
