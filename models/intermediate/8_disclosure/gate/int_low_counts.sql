-- An age is low-count if it rests on fewer than min_count deaths. Where the factors for unstated
-- age and misclassification lift a count over that line, the count as registered decides.
with table_rows as (
    select
        table_id,
        age,
        coalesce(age + age_width, 200) as age_end,
        deaths
    from {{ ref('int_table_rows') }}
    -- No factor comes near 3.
    where deaths < 3 * {{ setting('min_count') }}
),

tables as (
    select * from {{ ref('int_tables') }}
),

registered as (
    select * from {{ ref('int_table_counts') }}
    where measure = 'deaths' and value < {{ setting('min_count') }}
),

lifted as (
    select
        table_rows.table_id,
        table_rows.age,
        sum(registered.value) as deaths
    from table_rows
    inner join tables on table_rows.table_id = tables.table_id
    inner join registered
        on
            tables.series_id = registered.series_id
            and table_rows.age <= registered.age
            and table_rows.age_end >= registered.age_end
    where table_rows.deaths >= {{ setting('min_count') }}
    group by table_rows.table_id, table_rows.age, table_rows.age_end
    having
        sum(registered.age_end - registered.age) = table_rows.age_end - table_rows.age
        and round(sum(registered.value), 5) < {{ setting('min_count') }}
)

select
    table_id,
    age,
    deaths
from table_rows
where deaths < {{ setting('min_count') }}
union all
select * from lifted
