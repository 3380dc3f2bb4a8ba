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
    {{ sources }}.measure,
    {{ sources }}.series_id,
    {{ sources }}.edition,
    ({{ sources }}.standing, {{ sources }}.source_id) as source,
    {{ sources }}.race_basis,
    {{ sources }}.vintage,
    {{ sources }}.is_provisional,
    {{ sources }}.data_as_of,
    coalesce({{ sources }}.vintage < {{ sources }}.year_to, false) as is_stale,
    coalesce({{ sources }}.vintage != {{ sources }}.year_to, false) as is_other_vintage,
    {{ sources }}.is_survey,
    false as is_borrowed,
    false as is_split,
    false as is_summed
{%- endmacro %}

{# Final counts before provisional ones, a later release before an earlier, and a population that
   is not stale, from a survey or interpolated. #}
{% macro best_release(name, cells, totals=none) -%}
    {{ best_source(
        name, cells, ['measure', 'series_id', 'edition'], release="concat(is_provisional, data_as_of)",
        totals=totals, preference="bool_or(is_provisional), min(data_as_of) desc nulls last, bool_or(is_stale), "
        ~ "bool_or(is_survey), bool_or(measure = 'population' and imputed > 0)"
    ) }}
{%- endmacro %}

{# Add the sums of one step of int_memberships to `cells`, on the ages that all members share.

   Populations are summed within one Census vintage, and counts of a population group within one
   race basis. An optional member adds what it has: to the age group that holds it, or else to the
   deaths of unstated age. A series that is also supplied takes the best of both, but for a
   population that is exact and sound at the same ages as a member's: no sum could better it. #}
{% macro roll_up(name, cells, memberships, step, totals=none) -%}
{%- set has_optional = step == 'states' and totals -%}
{%- set skips_sound = step == 'sexes' and not totals -%}
{% if skips_sound %}
    {{ name }}_grids as (
        select
            series_id,
            edition,
            bit_xor(hash(age, age_end)) as grid,
            sum(age_end - age) = 200 and not bool_or(lower < upper or is_stale or is_survey or is_civilian) as is_sound
        from {{ cells }}
        group by series_id, edition
    ),

    {{ name }}_sound as (
        select
            wholes.series_id,
            wholes.edition
        from {{ memberships }} as memberships
        inner join {{ name }}_grids as wholes on memberships.series_id = wholes.series_id
        semi join {{ name }}_grids as parts
            on memberships.member_series_id = parts.series_id and wholes.edition = parts.edition and wholes.grid = parts.grid
        where memberships.step = '{{ step }}' and wholes.is_sound
    ),
{% endif %}

{{ name }}_members as (
    select
        cells.* replace (memberships.series_id as series_id, true as is_summed),
        memberships.member_count,
        memberships.is_optional
    from {{ cells }} as cells
    inner join {{ memberships }} as memberships on cells.series_id = memberships.member_series_id
    {% if skips_sound %}
        anti join {{ name }}_sound as sound on memberships.series_id = sound.series_id and cells.edition = sound.edition
    {% endif %}
    where memberships.step = '{{ step }}' and cells.measure != 'separation_factor'
),

{{ regroup(
    name ~ '_required', '(select * from ' ~ name ~ '_members where not is_optional)',
    ['measure', 'series_id', 'edition'], count_sums().split(), members='member_count',
    attributes=dict(dict.fromkeys(count_flags().split(), 'bool_or'), race_basis='min', data_as_of='min', vintage='max')
) }},

{% if has_optional %}
    {{ name }}_optional as (
        select
            members.measure,
            members.series_id,
            members.edition,
            coalesce(sums.age, -1) as age,
            {% for column in count_sums().split() %}sum(members.{{ column }}) as {{ column }}, {% endfor %}
        from {{ name }}_members as members
        left join {{ name }}_required as sums
            on
                (members.measure, members.series_id, members.edition) = (sums.measure, sums.series_id, sums.edition)
                and members.age >= sums.age
                and members.age_end <= sums.age_end
        where members.is_optional
        group by all
    ),
{% endif %}

{{ name }}_candidates as (
    select *, 'given' as source from {{ cells }}
    semi join {{ name }}_required using (series_id)
    union all by name
    {% if has_optional %}
        select
            sums.* replace (
                {% for column in count_sums().split() %}
                    sums.{{ column }} + coalesce(optional.{{ column }}, 0) as {{ column }}{{ ',' if not loop.last }}
                {% endfor %}
            ),
            'sum' as source
        from {{ name }}_required as sums
        left join {{ name }}_optional as optional using (measure, series_id, edition, age)
    {% else %}
        select *, 'sum' as source from {{ name }}_required
    {% endif %}
),

{{ best_release(name ~ '_best', name ~ '_candidates', totals) }},

{{ name }} as (
    select * from {{ cells }}
    anti join {{ name }}_required using (series_id)
    union all by name
    select * from {{ name }}_best
)
{%- endmacro %}

{# The best of each series' sources, then the three steps that sum within one period: sexes, counties
   to states, states to larger areas. #}
{% macro roll_up_sexes_and_areas(name, cells, memberships, totals=none) -%}
{{ best_release('best_sources', cells) }},

{{ roll_up('with_both_sexes', 'best_sources', memberships, 'sexes', totals) }},

{{ roll_up('with_states', 'with_both_sexes', memberships, 'states', totals) }},

{{ roll_up(name, 'with_states', memberships, 'areas', totals) }}
{%- endmacro %}
