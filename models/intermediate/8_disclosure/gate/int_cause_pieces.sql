-- The pieces that the lists of causes cut deaths into. Death records show how the causes of
-- different lists overlap. Where other files give a list that is not known, so it cannot be shown
-- beside another: the list that more tables could show goes first.
with revealed as (
    select * from {{ ref('int_revealed_counts') }}
    where cause is not null
),

code_causes as (
    select * from {{ ref('stg_cause_overlaps') }}
),

record_files as (
    select * from {{ ref('stg_files') }}
    where is_records
),

supplied_lists as (
    select distinct cause_list from {{ ref('stg_cause_deaths') }}
    anti join record_files using (file_id)
    where {{ is_strict() }}
),

lists as (
    select
        cause_list,
        cause_list in (select supplied_lists.cause_list from supplied_lists) as is_supplied,
        row_number() over (order by count(distinct item_id) desc, cause_list asc) as place
    from revealed
    group by cause_list
),

chosen as (
    select * from lists
    qualify place = 1 or not (is_supplied or first_value(is_supplied) over (order by place))
),

all_codes as (
    select distinct code from code_causes
),

codes as (
    select
        all_codes.code,
        chosen.cause_list,
        coalesce(code_causes.cause, {{ residual_cause() }}) as cause
    from all_codes
    inner join chosen on not chosen.is_supplied
    left join code_causes on all_codes.code = code_causes.code and chosen.cause_list = code_causes.cause_list
),

pieces as (
    select
        cause_list,
        cause,
        string_agg(cause, '|') over (
            partition by code order by cause_list rows between unbounded preceding and unbounded following
        ) as cause_piece
    from codes
    union
    select
        cause_list,
        cause,
        cause as cause_piece
    from revealed
    inner join chosen using (cause_list)
    where chosen.is_supplied
)

select * from pieces
union by name
select cause_piece from pieces
union by name
-- With no list, all causes are one piece.
select '' as cause_piece
where not exists (select 1 from pieces)
