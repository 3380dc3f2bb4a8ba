{# Shared steps on cells: counts over half-open age intervals [age, age_end). Each macro that
   yields CTEs leaves no trailing comma. #}

{# Merge cells into the coarser groups that start where `is_edge` holds.

   `cells` has `keys`, age, age_end and `sums`, with one row per age from each of `members`
   sources. A group is kept only if every source covers all of it. Without `is_edge`, groups start
   where all sources start a cell. `attributes` maps further columns to the aggregate that merges
   them. #}
{% macro regroup(name, cells, keys, sums, members='1', is_edge=none, attributes={}) -%}
{%- set key_list = keys | join(', ') -%}
{%- set merges = dict(dict.fromkeys(sums, 'sum'), **attributes).items() | list -%}
{%- set is_start = is_edge or 'starts = members' -%}
{{ name }}_starts as (
{% if members == '1' and is_edge %}
    select *, 1 as members, age_end - age as years_covered from {{ cells }}
{% else %}
    select
        {{ key_list }},
        age,
        max(age_end) as age_end,
        count(*) as starts,
        any_value({{ members }}) as members,
        {% for column, merge in merges %}
            {{ merge }}({{ column }}) as {{ column }},
        {% endfor %}
        sum(age_end - age) as years_covered
    from {{ cells }}
    group by {{ key_list }}, age
{% endif %}
),

-- Most sets of cells have nothing to merge, and are spared the sort.
{{ name }}_merging as (
    select distinct {{ hash_of(key_list) }} as set_id from {{ name }}_starts
    where ({{ is_start }}) is not true
),

{{ name }}_labelled as (
    select
        *,
        max(case when {{ is_start }} then age end) over (
            partition by {{ key_list }} order by age rows unbounded preceding
        ) as group_age
    from {{ name }}_starts
    semi join {{ name }}_merging on {{ hash_of(key_list) }} = set_id
),

{{ name }} as (
    select
        {{ key_list }},
        {% for column, merge in merges %}
            {{ merge }}({{ column }}) as {{ column }},
        {% endfor %}
        group_age as age,
        max(age_end) as age_end
    from {{ name }}_labelled
    group by {{ key_list }}, group_age
    having sum(years_covered) = any_value(members) * (max(age_end) - group_age)
    union all
    select {{ key_list }}, {% for column, _ in merges %}{{ column }}, {% endfor %}age, age_end
    from {{ name }}_starts
    anti join {{ name }}_merging on {{ hash_of(key_list) }} = set_id
    where years_covered = members * (age_end - age)
)
{%- endmacro %}

{# The finest ages that any later step needs: 0 to 4, then five-year groups up to 100+. #}
{% macro is_working_age_edge() -%}
    (age <= 5 or (age % 5 = 0 and age <= 100))
{%- endmacro %}

{# Whether an age group could be a row of an abridged table. #}
{% macro is_narrow(age, age_end) -%}
    ({{ age_end }} - {{ age }} <= 15 or ({{ age }} >= 75 and {{ age_end }} = 200))
{%- endmacro %}

{# Linear interpolation by `position` between the nearest rows on each side where `is_known`
   holds; past the last known row, that row's value. Needs the windows of `neighbour_windows`. #}
{% macro interpolated(value, position, is_known) -%}
    {%- set known -%}case when {{ is_known }} then {'x': {{ position }}, 'y': {{ value }}} end{%- endset -%}
    {%- set below -%}(last_value({{ known }} ignore nulls) over below){%- endset -%}
    {%- set above -%}(first_value({{ known }} ignore nulls) over above){%- endset -%}
    case
        when {{ is_known }} then {{ value }}
        else coalesce(
            {{ below }}.y + ({{ above }}.y - {{ below }}.y) * ({{ position }} - {{ below }}.x) / ({{ above }}.x - {{ below }}.x),
            {{ below }}.y,
            {{ above }}.y
        )
    end
{%- endmacro %}

{% macro neighbour_windows(key) -%}
    window
        below as (partition by {{ key }} order by age rows between unbounded preceding and current row),
        above as (partition by {{ key }} order by age rows between current row and unbounded following)
{%- endmacro %}

{# Merge a series' cells into the rows of an abridged table: ages 0 and 1-4, then the groups of the
   data. The table closes where the data do; data that run to 100+ close at 85, like the states
   they are compared with. #}
{% macro abridged_groups(name, cells, sums, attributes={}) -%}
{{ name }}_closed as (
    select
        * exclude (last_age),
        coalesce({{ setting('abridged_open_age') }}, nullif(last_age, 100), 85) as open_age
    from {{ cells }}
    inner join (select series_id, max(age) as last_age from {{ cells }} group by all) using (series_id)
),

{{ regroup(
    name, name ~ '_closed', ['series_id', 'open_age'], sums,
    is_edge='age not between 2 and 4 and age <= open_age', attributes=attributes
) }}
{%- endmacro %}

{# The age groups of every series, and the gaps of those that can be modelled without them. #}
{% macro age_groups_and_gaps() -%}
    select *, false as is_missing from {{ ref('int_age_groups') }}
    union all by name
    select *, true as is_missing from {{ ref('int_age_gaps') }}
{%- endmacro %}
