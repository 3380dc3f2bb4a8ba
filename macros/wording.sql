{# The parts of messages. Each argument is a SQL expression, or the alias of a relation. #}

{# Why something cannot be done: a code for models and commands to act on, and words for people. #}
{% macro reason(code, text) -%}
    struct_pack(code := '{{ code }}', text := {{ text }})
{%- endmacro %}

{% macro skip_columns(reason) -%}
    ({{ reason }}).code as skip_code,
    ({{ reason }}).text as skip_reason
{%- endmacro %}

{% macro ages_text(age, age_end) -%}
    case
        when {{ age }} < 0 then if({{ age_end }} > 0, 'all ages', 'age not stated')
        when {{ age_end }} = 200 then 'ages ' || {{ age }} || '+'
        when {{ age_end }} = {{ age }} + 1 then 'age ' || {{ age }}
        else 'ages ' || {{ age }} || '-' || {{ age_end }} - 1
    end
{%- endmacro %}

{# The name of a population group; null for everyone. #}
{% macro group_text(group) -%}
    case {{ group }}
        when 'all' then null
        {%- for code, name in [
            ('aian', 'American Indian and Alaska Native'), ('api', 'Asian and Pacific Islander'), ('asian', 'Asian'),
            ('black', 'Black'), ('multiracial', 'multiracial'), ('nhopi', 'Pacific Islander'), ('white', 'White')
        ] %}
        when 'nh_{{ code }}' then 'non-Hispanic {{ name }}'
        {%- endfor %}
        else replace(replace({{ group }}, 'hispanic', 'Hispanic'), 'non_', 'non-')
    end
{%- endmacro %}

{% macro file_text(file_id) -%}
    (select named.path from {{ ref('stg_files') }} as named where named.file_id = {{ file_id }})
{%- endmacro %}

{% macro line_text(file_id, line) -%}
    ({{ file_text(file_id) }} || ', line ' || {{ line }})
{%- endmacro %}

{% macro series_text(rows) -%}
    concat_ws(
        ', ',
        (select named.area_name from {{ ref('stg_areas') }} as named where named.area_key = {{ rows }}.area_key),
        {{ period(rows ~ '.year_from', rows ~ '.year_to') }},
        {{ rows }}.sex,
        '"' || nullif({{ rows }}.population_group, 'all') || '"'
    )
{%- endmacro %}

{% macro others_text(count, noun) -%}
    if({{ count }} > 1, format(' (and {:,} more {{ noun }})', {{ count }} - 1), '')
{%- endmacro %}

{# A model of faults gives one message for each file, or pair of files: this keeps the first row of
   each, and adds `alike`, the number of rows that it stands for. #}
{% macro first_of_each(rows, files, order='line') -%}
    select
        *,
        count(*) over (partition by {{ files }}) as alike
    from {{ rows }}
    qualify row_number() over (partition by {{ files }} order by {{ order }}) = 1
{%- endmacro %}
