{# The years that each row of a life table adds if its `share` of deaths is taken out. `rows` has a deletion_id and the
   table's columns, and may leave out ages with no share.

   With q = n M / (1 + (1 - a) n M), taking the share s out of M divides the years lived in the interval by 1 - s lost,
   and multiplies q by (1 - s) / (1 - s lost). Within an open age group the rate still rises with age, so those who are
   spared meet higher rates; from 100 it levels off. If nobody is left to die there, there is no answer. #}
{% macro years_gained(name, rows) -%}
{{ name }} as (
    select
        *,
        person_years / lx as years,
        1 - years / age_width as lost,
        (1 - qx * (1 - share) / (1 - share * lost)) / (1 - qx) as survival_ratio,
        case
            when share = 0 then 0
            when age_width is not null then years / (1 - share * lost) - years + (survival_ratio - 1) * (ex - years)
            when share = 1 then null
            when age < 100 then open_age_expectancy(ex, 1 - share) - ex
            else ex * share / (1 - share)
        end
        * lx / 100000
        * coalesce(product(survival_ratio) over (
            partition by deletion_id order by age rows between unbounded preceding and 1 preceding
        ), 1) as years_gained
    from {{ rows }}
)
{%- endmacro %}

{# The standard error of an area's figure less its parent's. With the share w of the parent's people, the area is w of
   the parent's figure, so the difference is (1 - w) times that from the rest of the parent, whose variance is what the
   area leaves of the parent's. #}
{% macro error_against_parent(own_variance, parent_variance, share) -%}
    sqrt(pow(1 - {{ share }}, 2) * {{ own_variance }} + greatest({{ parent_variance }} - pow({{ share }}, 2) * {{ own_variance }}, 0))
{%- endmacro %}

{# An area that is all of its parent cannot differ from it. #}
{% macro verdict(difference, error, share=0) -%}
    case
        when {{ share }} > 0.99 or abs({{ difference }}) <= {{ z_95() }} * {{ error }} then 'no different'
        when {{ difference }} > {{ z_95() }} * {{ error }} then 'higher'
        when {{ difference }} < -{{ z_95() }} * {{ error }} then 'lower'
    end
{%- endmacro %}

{# Which list speaks for a cause that several have. #}
{% macro list_order(cause_list) -%}
    {{ cause_list }} = 'detailed', {{ cause_list }} = 'custom', {{ cause_list }}
{%- endmacro %}

{% macro years_in(period) -%}
    (right({{ period }}, 4)::integer - left({{ period }}, 4)::integer + 1)
{%- endmacro %}

{# The rows of int_reductions that are scenarios, or the others, as a mart. #}
{% macro reductions(of_scenarios) -%}
select
    {{ table_keys('tables') }},
    {{ 'cuts.scenario,' if of_scenarios }}
    cuts.cause,
    cuts.reduction::double as reduction,
    cuts.deaths_avoided / {{ years_in('tables.period') }} as deaths_avoided,
    greatest(cuts.deaths_avoided - {{ z_95() }} * cuts.se_deaths, 0) / {{ years_in('tables.period') }} as deaths_avoided_lower,
    (cuts.deaths_avoided + {{ z_95() }} * cuts.se_deaths) / {{ years_in('tables.period') }} as deaths_avoided_upper,
    cuts.years_gained,
    {{ interval_95('years_gained', 'cuts.years_gained', 'cuts.se_years') }},
    nullif(concat_ws(' ', coalesce(rated.caution, tables.caution), causes.caution), '') as caution
from {{ ref('int_reductions') }} as cuts
inner join {{ ref('int_disclosure_gate') }} as tables on cuts.series_id = tables.series_id and tables.is_preferred
left join {{ ref('int_rate_series') }} as rated on cuts.series_id = rated.series_id
left join {{ ref('int_cause_cautions') }} as causes
    on cuts.series_id = causes.series_id and cuts.cause_list = causes.cause_list and cuts.cause = causes.cause
where cuts.scenario is {{ 'not' if of_scenarios }} null
qualify row_number() over (
    partition by cuts.series_id, cuts.{{ 'scenario' if of_scenarios else 'cause' }}, cuts.reduction
    order by {{ list_order('cuts.cause_list') }}
) = 1
{%- endmacro %}
