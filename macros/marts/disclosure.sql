{% macro is_strict() -%}
    ({{ setting('disclosure') }} = 'strict')
{%- endmacro %}


{# Whether the gate lets a row about one list of causes pass. #}
{% macro shows_causes(gate, rows) -%}
    not list_contains({{ gate }}.withheld_cause_lists, {{ rows }}.cause_list)
{%- endmacro %}


{# CTEs that end in `name`: the series that strict disclosure hides, as (layer, series_id).

   `series` has layer, series_id, fewest (its smallest count) and is_hidden; each layer is
   protected on its own. `sums` is int_series_sums. A term of a sum that `series` lacks counts as
   hidden and small. #}
{% macro hidden_series(name, series, sums) -%}
    {{ name }}_sums as (
        select
            layers.layer,
            sums.*
        from {{ sums }} as sums
        cross join (select distinct layer from {{ series }}) as layers
    ),

    {{ name }}_terms as (
        select distinct
            layer,
            unnest([series_id, member_series_id]) as series_id
        from {{ name }}_sums
    ),

    {{ name }}_numbered as (
        select
            layer,
            series_id,
            coalesce(known.fewest, 0) as fewest,
            coalesce(known.is_hidden, true) as is_hidden,
            row_number() over (partition by layer order by series_id) - 1 as place
        from {{ name }}_terms
        left join {{ series }} as known using (layer, series_id)
    ),

    {{ name }}_equations as (
        select
            sums.layer,
            list(sums.sum_id order by sums.sum_id, parts.place) as sum_ids,
            list(wholes.place order by sums.sum_id, parts.place) as wholes,
            list(parts.place order by sums.sum_id, parts.place) as parts
        from {{ name }}_sums as sums
        inner join {{ name }}_numbered as wholes on sums.layer = wholes.layer and sums.series_id = wholes.series_id
        inner join {{ name }}_numbered as parts on sums.layer = parts.layer and sums.member_series_id = parts.series_id
        group by sums.layer
    ),

    {{ name }}_lists as (
        select
            layer,
            list(series_id order by place) as series_ids,
            list(fewest order by place) as fewest,
            list(is_hidden::double order by place) as is_hidden
        from {{ name }}_numbered
        group by layer
    ),

    {{ name }}_results as (
        select
            layer,
            unnest(series_ids) as series_id,
            unnest(hide_against_differencing(fewest, is_hidden, sum_ids, wholes, parts, {{ setting('min_count') }})) as is_hidden
        from {{ name }}_lists
        inner join {{ name }}_equations using (layer)
    ),

    {{ name }} as (
        select layer, series_id from {{ name }}_results
        where is_hidden
        union
        select layer, series_id from {{ series }}
        where is_hidden
    )
{%- endmacro %}
