{# Whether a row of the input files is one that may hold confidential counts. #}
{% macro may_be_confidential() -%}
    (not is_public and format in ('death records', 'plain layout'))
{%- endmacro %}

{# Whether the build protects any counts. #}
{% macro is_strict() -%}
    (select coalesce(bool_or(guarded.is_protected), false) from {{ ref('int_protected_files') }} as guarded)
{%- endmacro %}

{# Whether a series rests on a file whose counts are protected. #}
{% macro is_protected(series_id) -%}
    {{ is_marked(series_id, 'protected') }}
{%- endmacro %}

{# Whether it also has too few deaths to be published at all. #}
{% macro has_too_few_deaths(series_id) -%}
    ({{ series_id }} in (select few.series_id from {{ ref('int_protected_series') }} as few where few.deaths is null))
{%- endmacro %}

{# Whether it is protected and not large, so that its tables rest on true counts and their ages stay private. #}
{% macro is_restricted(series_id) -%}
    (
        {{ is_protected(series_id) }}
        and {{ series_id }} not in (select big.series_id from {{ ref('int_protected_series') }} as big where big.is_large)
    )
{%- endmacro %}

{# The key of a count of deaths in a protected file. Keys add up as counts do, so cells with the same deaths have
   the same key. Yearly counts of death records come with theirs; any other is known by what it counts. #}
{% macro cell_key(rows) -%}
    case
        when {{ rows }}.measure like '%deaths' and {{ rows }}.file_id in (
            select guarded.file_id from {{ ref('int_protected_files') }} as guarded where guarded.is_protected
        )
            then coalesce({{ rows }}.cell_key, {{ rows }}.lower::bigint * (md5_number(concat_ws(
                '|', {{ period() }}, nullif(month, 0), area_key, sex, population_group, age, age_end,
                nullif(measure, 'deaths'), nullif(cause, 'all')
            )) >> 96)::bigint)
    end
{%- endmacro %}

{# A protected count: the true one plus normal noise, rounded to a multiple of 5, and null under min_count.
   The noise is drawn (Box and Muller) from a digest of the secret, the cell's key and the count. `label`
   stands in for the key of a total that has no cells. #}
{% macro protected(deaths, key, label) -%}
    list_filter(list_transform(
        [sha256(rules.secret || concat('|', coalesce(({{ key }})::varchar, {{ label }}), '|', round({{ deaths }})::bigint))],
        lambda digest: 5 * round((
            {{ deaths }} + {{ noise() }} * sqrt(-2 * ln((('0x' || digest[:13])::bigint + 1) / 2 ** 52))
            * cos(2 * pi() * ('0x' || digest[14:26])::bigint / 2 ** 52)
        ) / 5)
    ), lambda noisy: {{ deaths }} > 0 and noisy >= rules.least_count)[1]
{%- endmacro %}

{# The one row that `protected` needs beside it. #}
{% macro protection_rules() -%}
    (
        select greatest({{ setting('min_count') }}, 1) as least_count, max(secret) as secret from {{ ref('stg_secret') }}
    ) as rules
{%- endmacro %}

{# The standard deviation of the noise, and the variance of a protected count about the true one. #}
{% macro noise() -%}
    1.5
{%- endmacro %}

{% macro noise_variance() -%}
    (pow({{ noise() }}, 2) + 25 / 12)
{%- endmacro %}

{# A life expectancy from true counts as it is shown. No hundredth is 5, so it prints the same tenth. #}
{% macro rounded_years(is_rounded, years, se) -%}
    if(
        {{ is_rounded }},
        round(round({{ years }}, 1) + if({{ se }} < 0.1, least(greatest({{ years }} - round({{ years }}, 1), -0.04), 0.04), 0), 2),
        {{ years }}
    )
{%- endmacro %}

{# Its error, in steps of 12%. #}
{% macro rounded_error(is_rounded, se) -%}
    if({{ is_rounded }} and {{ se }} > 0, format('{:.1e}', pow(10, round(20 * log10({{ se }})) / 20))::double, {{ se }})
{%- endmacro %}

{# The step to which a protected rate is rounded: 1, 2 or 5 times a power of ten, near a third of its standard error. #}
{% macro rounding_step(variance) -%}
    format('{:.0e}', pow(10, round(3 * log10(sqrt(greatest({{ variance }}, 1e-18)) / 3)) / 3))::double
{%- endmacro %}
