-- Ages 0-120 of every complete table. One whose curve failed, or whose rate is too high to give a
-- probability, keeps a single row with the reason.
with rates as (
    select * from {{ ref('int_probabilities_of_dying') }}
    union all by name
    select * from {{ ref('int_brass_fit') }}
),

judged as (
    select
        * replace (
            case
                when status != 'ok' then status
                when max(qx) over (partition by table_id) >= 1
                    then 'a graduated death rate is too high for a single-age table'
                else 'ok'
            end as status
        )
    from rates
)

select * from judged
where status = 'ok' or age = 0
