{# Sums of counts over sexes, areas and years, for every kind of count. #}

{# The columns of a count that add up: its value and bounds, how much of it is imputed, and the
   variance of that imputation. #}
{% macro count_sums() -%}
    value lower upper imputed variance
{%- endmacro %}

{# The flags of a count. A sum has a flag if any of its parts does. #}
{% macro count_flags() -%}
    is_provisional is_stale is_other_vintage is_civilian is_survey is_borrowed is_split is_summed
{%- endmacro %}

{# The keys and attributes that a source gives its counts. #}
{% macro source_attributes(sources) -%}
    {% for column in count_keys().split(', ') + ['series_id', 'edition', 'race_basis', 'vintage', 'data_as_of'] %}
        {{ sources }}.{{ column }},
    {% endfor %}
    (abs(coalesce({{ sources }}.vintage - {{ sources }}.year_to, 0)), {{ sources }}.database_rank, {{ sources }}.source_id)
        as source,
    {{ sources }}.is_provisional,
    {{ sources }}.is_partial,
    coalesce({{ sources }}.vintage < {{ sources }}.year_to, false) as is_stale,
    coalesce({{ sources }}.vintage != {{ sources }}.year_to, false) as is_other_vintage,
    {{ sources }}.is_survey,
    false as is_borrowed,
    false as is_split,
    false as is_summed
{%- endmacro %}

{# Add the sums of one step of int_memberships to `cells`.

   A sum needs every member's counts of that measure, month and list of causes, in one edition, and takes the age
   groups that they share. A cause that a member has no row for adds nothing. Ages that a member lacks are left out
   of all causes together, and are `is_partial` in a list of causes. An optional member adds what it has: to the age
   group that holds it, or else to the deaths of unstated age. A series that is also supplied takes the best of both. #}
{% macro roll_up(name, cells, step, totals=none) -%}
{%- set keys = 'measure, month, cause_list, is_by_age, edition' -%}
{{ name }}_memberships as (
    select * from {{ ref('int_memberships') }}
    where step = '{{ step }}'
),

{{ name }}_lists as (
    select
        series_id,
        {{ keys }},
        bit_or(if(is_partial and month = 0, 0, {{ covered_ages('age', 'age_end') }})) as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages,
        not bool_or(imputed > 0 or is_stale or is_survey or is_civilian or is_partial) as is_exact
    from {{ cells }}
    where
        series_id in (select unnest([series_id, member_series_id]) from {{ name }}_memberships)
        and measure != 'separation_factor'
    group by all
),

{{ name }}_shared as (
    select
        sums.series_id,
        {{ keys }},
        bit_and(parts.covered_ages) filter (where not sums.is_optional) as covered_ages,
        bit_or(parts.inner_ages) filter (where not sums.is_optional) as inner_ages,
        count(distinct (parts.covered_ages >> 1, parts.inner_ages)) = 1 as are_alike
    from {{ name }}_memberships as sums
    inner join {{ name }}_lists as parts on sums.member_series_id = parts.series_id
    group by all
    having count_if(not sums.is_optional) = max(sums.member_count)
),

-- No sum could better a count that is given exactly, in ages as fine. The deaths of tables are summed even so,
-- for a sum to inherit what the cross-checks find in its members.
{{ name }}_wanted as materialized (
    select shared.* from {{ name }}_shared as shared
    left join {{ name }}_lists as given using (series_id, {{ keys }})
    where (
        given.is_exact
        and (shared.covered_ages & ~given.covered_ages) < 2
        and (given.inner_ages & ~shared.inner_ages) = 0
        and (not {{ is_for_tables() }}{{ " or measure = 'population'" if step == 'sexes' }})
    ) is not true
),

-- The outer join keeps DuckDB from building its hash table on the cells.
{{ name }}_members as (
    select
        cells.* exclude (series_id),
        sums.series_id,
        sums.is_optional,
        if(wanted.are_alike, cells.age, {{ group_start('wanted.inner_ages', 'cells.age') }}) as group_age,
        if(wanted.are_alike, cells.age_end, {{ group_end('wanted.inner_ages', 'cells.age') }}) as group_end,
        if(wanted.are_alike, false, (~wanted.covered_ages & {{ covered_ages('group_age', 'group_end') }}) != 0)
            as is_lacking,
        sums.is_optional and (cells.age_end > group_end or (is_lacking and cells.cause_list = 'all')) as has_no_group
    from {{ cells }} as cells
    inner join {{ name }}_memberships as sums on cells.series_id = sums.member_series_id
    left join {{ name }}_wanted as wanted
        on sums.series_id = wanted.series_id
        {% for key in keys.split(', ') %} and cells.{{ key }} = wanted.{{ key }}{% endfor %}
    where coalesce(wanted.series_id, '') != ''
),

{{ name }}_sums as (
    select
        series_id,
        {{ keys }},
        cause,
        if(has_no_group, -1, group_age) as age,
        if(has_no_group, 0, group_end) as age_end,
        {% for column in count_sums().split() %}sum({{ column }}) as {{ column }}, {% endfor %}
        {% for flag in count_flags().split()[:-1] %}bool_or({{ flag }}) as {{ flag }}, {% endfor %}
        true as is_summed,
        bool_or(is_partial or (is_lacking and not has_no_group)) as is_partial,
        min(race_basis) as race_basis,
        min(data_as_of) as data_as_of,
        max(vintage) as vintage,
        sum(cell_key)::bigint as cell_key,
        min(file_and_line) as file_and_line
    from {{ name }}_members
    group by all
    having cause_list != 'all' or bool_or(not is_optional and not is_lacking)
),

{{ name }}_rivals as (
    select *, 'given' as source from {{ cells }}
    semi join {{ name }}_wanted using (series_id, {{ keys }})
    union all by name
    select *, 'sum' as source from {{ name }}_sums
),

{{ best_release(name ~ '_best', name ~ '_rivals', totals) }},

{{ name }}_kept as materialized (
    select * from {{ name }}_best
),

{{ name }} as not materialized (
    select * from {{ cells }}
    anti join {{ name }}_wanted using (series_id, {{ keys }})
    union all by name
    select * from {{ name }}_kept
)
{%- endmacro %}

{# The best of each series' sources, then the three steps that sum within one period: sexes, counties
   to states, states to larger areas. #}
{% macro roll_up_sexes_and_areas(name, cells, totals=none) -%}
{{ best_release('best_sources', cells) }},

{{ roll_up('with_both_sexes', 'best_sources', 'sexes', totals) }},

{{ roll_up('with_states', 'with_both_sexes', 'states', totals) }},

{{ roll_up(name, 'with_states', 'areas', totals) }}
{%- endmacro %}
