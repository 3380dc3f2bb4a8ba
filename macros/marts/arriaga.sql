{# Arriaga's decomposition (Demography 21, 1984). The marts and `lifetab compare` both run these
   two queries. Their arguments name relations. #}

{# The years that each age group adds to the difference in life expectancy at birth.

   `pairs` has from_table_id and to_table_id; `table_rows` has table_id, age, lx and ex. Two tables
   meet on the ages that they share. Arriaga's direct, indirect and interaction terms add up to
   l1(x) (e2(x) - e1(x)) - l1(x+n) (e2(x+n) - e1(x+n)), over the radix.

   years_per_rate is contribution / (to_rate - from_rate) with the division done on paper, so that
   it holds when the rate does not change. It is exact if those who die live the same share of the
   interval in both tables. #}
{% macro arriaga_by_age(pairs, table_rows) -%}
-- Pairs go by numbers, since millions of rows are sorted on them.
with numbered_pairs as materialized (
    select
        from_table_id,
        to_table_id,
        row_number() over () as pair_number
    from {{ pairs }}
),

shared_ages as (
    select
        pairs.pair_number,
        one.age,
        lead(one.age) over ages - one.age as age_width,
        one.lx / first_value(one.lx) over ages as survivors,
        one.ex as from_ex,
        two.ex as to_ex,
        coalesce(lead(one.ex) over ages, 0) as from_next_ex,
        coalesce(lead(two.ex) over ages, 0) as to_next_ex,
        coalesce(lead(one.lx) over ages, 0) / one.lx as from_px,
        coalesce(lead(two.lx) over ages, 0) / two.lx as to_px
    from numbered_pairs as pairs
    inner join {{ table_rows }} as one on pairs.from_table_id = one.table_id
    inner join {{ table_rows }} as two on pairs.to_table_id = two.table_id and one.age = two.age
    window ages as (partition by pairs.pair_number order by one.age)
),

years_lived as (
    select
        *,
        from_ex - from_px * from_next_ex as from_years,
        to_ex - to_px * to_next_ex as to_years,
        2 - from_px - to_px as dying
    from shared_ages
),

years_at_stake as (
    select
        *,
        if(dying > 1e-9, (2 * age_width - from_years - to_years) / dying, age_width / 2) + to_next_ex as years_lost
    from years_lived
)

select
    from_table_id,
    to_table_id,
    age,
    age_width,
    survivors * (to_ex - from_ex - from_px * (to_next_ex - from_next_ex)) as contribution,
    (1 - from_px) / from_years as from_rate,
    (1 - to_px) / to_years as to_rate,
    -survivors * from_years * to_years * coalesce(years_lost / age_width, 1) as years_per_rate
from years_at_stake
inner join numbered_pairs using (pair_number)
{%- endmacro %}


{# The same years, shared among causes in proportion to the change in each cause's death rate.

   `by_age` is the result of arriaga_by_age. `shares` has table_id, cause_list, age, age_width,
   cause, is_residual, share and least_share, with a residual row in every age group and no row for a
   cause without deaths. A cause whose share is null in either table stays in the residual. In a protected
   table a cause with no row may have up to least_share, so it stays there unless the other has three times that. #}
{% macro arriaga_by_cause(by_age, shares, table_rows) -%}
with compared as (
    select distinct
        from_table_id,
        to_table_id
    from {{ by_age }}
),

-- Age groups go by numbers, since millions of rows are grouped on them.
share_groups as (
    select
        shares.table_id,
        shares.cause_list,
        shares.age,
        hash({{ to_hash('shares.table_id') }}, shares.cause_list, shares.age::integer) as share_group_id,
        coalesce(shares.least_share, 0) as least_share,
        starts.lx,
        starts.lx - coalesce(lead(starts.lx) over ages, 0) as dx
    from {{ shares }} as shares
    inner join {{ table_rows }} as starts on shares.table_id = starts.table_id and shares.age = starts.age
    where shares.is_residual and shares.table_id in (select unnest([from_table_id, to_table_id]) from compared)
    window ages as (partition by shares.table_id, shares.cause_list order by shares.age)
),

shared_groups as materialized (
    select
        compared.*,
        one.cause_list,
        one.age,
        row_number() over () as group_id,
        lead(one.age) over ages - one.age as age_width,
        one.lx - coalesce(lead(one.lx) over ages, 0) as from_dx,
        two.lx - coalesce(lead(two.lx) over ages, 0) as to_dx
    from compared
    inner join share_groups as one on compared.from_table_id = one.table_id
    inner join share_groups as two
        on compared.to_table_id = two.table_id and one.cause_list = two.cause_list and one.age = two.age
    window ages as (partition by compared.from_table_id, compared.to_table_id, one.cause_list order by one.age)
),

group_ages as not materialized (
    select
        * exclude (age),
        {{ ages_of_group() }} as age
    from shared_groups
),

-- A cause adds to_weight times its later share plus from_weight times its earlier one. The little
-- that the change in the rate does not explain follows the mean of the two shares.
weights as (
    select
        group_ages.group_id,
        sum(ages.contribution) as contribution,
        sum(ages.contribution + ages.years_per_rate * (ages.from_rate + ages.to_rate)) / 2 as to_weight,
        sum(ages.contribution - ages.years_per_rate * (ages.from_rate + ages.to_rate)) / 2 as from_weight
    from group_ages
    inner join {{ by_age }} as ages using (from_table_id, to_table_id, age)
    group by group_ages.group_id
),

-- Where one table has causes in finer age groups, they merge in proportion to its deaths.
sides as (
    {% for side in ['from', 'to'] %}
    select
        weights.group_id,
        share_groups.share_group_id,
        share_groups.least_share,
        if({{ side }}_dx > 0, weights.{{ side }}_weight * share_groups.dx / {{ side }}_dx, 0) as weight
    from group_ages
    inner join share_groups
        on
            group_ages.{{ side }}_table_id = share_groups.table_id
            and group_ages.cause_list = share_groups.cause_list
            and group_ages.age = share_groups.age
    inner join weights on group_ages.group_id = weights.group_id
    {{ 'union all' if loop.first }}
    {% endfor %}
),

named_shares as (
    select
        hash({{ to_hash('table_id') }}, cause_list, age::integer) as share_group_id,
        cause,
        share
    from {{ shares }}
    where not is_residual
),

named_causes as (
    select
        sides.group_id,
        named_shares.cause,
        sum(sides.weight * named_shares.share) as contribution
    from (select *, sum(least_share) over (partition by group_id) as least_shares from sides) as sides
    inner join named_shares on sides.share_group_id = named_shares.share_group_id
    group by all
    having
        count(named_shares.share) = count(*)
        and max(named_shares.share) >= 3 * (max(sides.least_shares) - sum(sides.least_share))
),

all_causes as (
    select * from named_causes
    union all
    select
        group_id,
        {{ residual_cause() }} as cause,
        weights.contribution - coalesce(sum(named_causes.contribution), 0) as contribution
    from weights
    left join named_causes using (group_id)
    group by group_id, weights.contribution
)

select
    shared_groups.from_table_id,
    shared_groups.to_table_id,
    shared_groups.cause_list,
    shared_groups.age,
    shared_groups.age_width,
    all_causes.cause,
    all_causes.cause = {{ residual_cause() }} as is_residual,
    all_causes.contribution
from all_causes
inner join shared_groups on all_causes.group_id = shared_groups.group_id
{%- endmacro %}


{% macro residual_cause() -%}
    'All other causes'
{%- endmacro %}


{# One row for each single age that a table can have in the group (age, age_width). #}
{% macro ages_of_group() -%}
    unnest(range(age, coalesce(age + age_width, 101)))
{%- endmacro %}


{# Causes are summed over age and split into those that lowered life expectancy and those that raised it.
   On each side the five largest are named and the rest join the residual. #}
{% macro leading_contributions(by_cause) -%}
with totals as (
    select
        from_table_id,
        to_table_id,
        cause_list,
        cause,
        is_residual,
        sum(contribution) as years
    from {{ by_cause }}
    group by all
),

ranked as (
    select
        *,
        if(years < 0, 'negative', 'positive') as direction,
        row_number() over (
            partition by from_table_id, to_table_id, cause_list, years < 0
            order by is_residual asc, round(abs(years), 10) desc, cause asc
        ) as place
    from totals
    where round(years, 10) != 0
),

leaders as (
    select
        from_table_id,
        to_table_id,
        cause_list,
        direction,
        if(is_residual or place > 5, null, place)::integer as rank,
        if(is_residual or place > 5, {{ residual_cause() }}, cause) as leading_cause,
        sum(years) as contribution
    from ranked
    group by all
)

select
    * exclude (leading_cause),
    leading_cause as cause,
    rank is null as is_residual,
    100 * (contribution / sum(contribution) over (partition by from_table_id, to_table_id, cause_list, direction)) as percent
from leaders
{%- endmacro %}
