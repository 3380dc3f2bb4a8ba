{# The choice among releases and databases. #}

{# Where counts have rival sources: the best, and the finest of the others. The best covers the most ages, in groups
   that make a table, with few deaths imputed, and then comes first by `preference`. #}
{% macro two_best_sources(name, cells, key_list, preference) -%}
{{ name }}_sources as (
    select
        {{ key_list }},
        source,
        {{ hash_of(key_list) }} as contest_id,
        count_if(age % 5 = 0 and age <= 85) * 100 + count(*) as fineness,
        row_number() over (
            partition by {{ key_list }}
            order by
                sum(age_end - greatest(age, 0)) desc,
                bool_and({{ is_narrow('age', 'age_end') }}) desc,
                sum(imputed) > {{ setting('max_imputed_share') }} * sum(value),
                {{ preference }},
                source
        ) as place
    from {{ cells }}
    semi join (
        select {{ key_list }} from {{ cells }} group by all having min(source) < max(source)
    ) using ({{ key_list }})
    group by {{ key_list }}, source
),

{{ name }}_pairs as materialized (
    select * from {{ name }}_sources
    qualify row_number() over (partition by contest_id order by place > 1, fineness desc, place) <= 2
)
{%- endmacro %}

{# One set of cells from rival sources, each of which divides the ages in its own way.

   `cells` has `keys`, `source`, and the columns of a count. The two best sources meet in blocks:
   the runs of ages between the edges that they share.

   - In a block where both are of one `release` and their bounds overlap, both are true, and the
     finer cells are taken.
   - Otherwise the best source's count stands, split in the other's proportions if that is finer.
     Ages from 85 are left whole: no table needs them split, and sources differ most there.

   With `totals`, hidden cells may be taken too, and are held_to_totals. `extra` columns are passed on. #}
{% macro best_source(name, cells, keys, release, preference, totals=none, extra=[]) -%}
{%- set key_list = keys | join(', ') -%}
{%- set attributes = (count_flags() ~ ' is_partial race_basis data_as_of vintage file_and_line').split() + extra -%}
{{ two_best_sources(name, cells, key_list, preference) }},

{{ name }}_rivals as (
    select
        cells.*,
        pairs.contest_id,
        pairs.place = 1 as is_best,
        max(cells.age_end) over (
            partition by pairs.contest_id order by cells.age range between unbounded preceding and 1 preceding
        ) as reached
    from {{ cells }} as cells
    inner join {{ name }}_pairs as pairs using ({{ key_list }}, source)
),

{{ name }}_placed as materialized (
    select
        *,
        max(if(reached > age, null, age)) over (partition by contest_id order by age) as block_age
    from {{ name }}_rivals
),

{{ name }}_sides as (
    select
        contest_id,
        block_age,
        is_best,
        max(age_end) as block_end,
        struct_pack(
            cells := count(*),
            years := sum(age_end - age),
            release := min({{ release }}),
            {% for column in count_sums().split() + ['cell_key'] %}{{ column }} := sum({{ column }}), {% endfor %}
            {% for column in attributes %}{{ column }} := max({{ column }}){{ ',' if not loop.last }} {% endfor %}
        ) as side
    from {{ name }}_placed
    group by contest_id, block_age, is_best
),

{{ name }}_blocks as (
    select
        contest_id,
        block_age,
        max(block_end) as block_end,
        any_value(side) filter (where is_best) as best,
        any_value(side) filter (where not is_best) as other,
        min(min(side.release)) over (partition by contest_id) = max(max(side.release)) over (partition by contest_id)
            as is_one_release
    from {{ name }}_sides
    group by contest_id, block_age
),

{{ name }}_verdicts as materialized (
    select
        *,
        coalesce(best.years = block_end - block_age and other.years = best.years, false) as is_shared,
        is_one_release and (
            not is_shared
            or greatest(best.lower, other.lower) <= least(best.upper, other.upper) + 1e-6
            {{ 'and other.lower = other.upper' if not totals }}
        ) as agrees,
        is_shared and not agrees and best.cells = 1 and other.cells > 1 and block_age < 85 as splits,
        -- A split leaves the other's exact cells as they are, if its estimated ones can take up the rest.
        is_one_release and other.lower < other.value and best.value between other.lower and other.upper as keeps_exact,
        splits or (
            agrees and other is not null
            and (best is null or (other.years, other.cells, {{ 'other.is_summed' if totals else 'best.lower < best.upper' }})
                > (best.years, best.cells, {{ 'best.is_summed' if totals else 'false' }}))
        ) as takes_other,
        if(takes_other, other, best) as taken,
        if(takes_other, best, other) as spare
    from {{ name }}_blocks
),

{{ name }}{{ '_chosen' if totals }} as {{ 'not materialized' if not totals }} (
    select * exclude (source) from {{ cells }}
    anti join {{ name }}_pairs using ({{ key_list }})
    union all by name
    select
        {{ key_list }},
        age,
        age_end,
        {% set share = 'coalesce(value / nullif(taken.value, 0), (age_end - age) / taken.years)' %}
        case
            when not splits then value
            when keeps_exact then lower + (value - lower) * (best.value - other.lower) / (other.value - other.lower)
            else best.value * {{ share }}
        end as value,
        if(splits and not keeps_exact, 0, lower) as lower,
        if(splits and not (keeps_exact and lower = upper), best.upper, upper) as upper,
        -- A block that is narrow enough for a table is as well known as its better side.
        {% for column in ['imputed', 'variance'] %}
            case
                when splits then best.{{ column }} * {{ share }}
                when agrees and is_shared and spare.{{ column }} < taken.{{ column }}
                    and {{ is_narrow('block_age', 'block_end') }}
                    then {{ column }} * spare.{{ column }} / taken.{{ column }}
                else {{ column }}
            end as {{ column }},
        {% endfor %}
        {% for column in attributes if column != 'is_split' %}
            if(splits, best.{{ column }}, {{ column }}) as {{ column }},
        {% endfor %}
        splits or is_split as is_split,
        if(splits or taken.cell_key is null, (spare.cell_key * {{ share }})::bigint, cell_key) as cell_key
    from {{ name }}_placed
    inner join {{ name }}_verdicts using (contest_id, block_age)
    where is_best != takes_other
)
{%- if totals %},

{{ held_to_totals(name, keys, release, totals, cells) }}
{%- endif %}
{%- endmacro %}

{# Whole counts before partial ones, final before provisional, a later release before an earlier, and a population
   that is not stale, from a survey or interpolated. #}
{% macro best_release(name, cells, totals=none) -%}
    {{ best_source(
        name, cells, count_keys().split(', ') + ['series_id', 'edition'],
        release="concat(is_provisional, data_as_of, is_partial and month > 0)", totals=totals,
        preference="bool_or(is_partial), bool_or(is_provisional), min(data_as_of) desc nulls last, bool_or(is_stale), "
        ~ "bool_or(is_survey), bool_or(measure = 'population' and imputed > 0)"
    ) }}
{%- endmacro %}
