-- Causes within one list exclude each other, so they cannot add up to more than all deaths.
-- One message for each file and list gives the worst case and counts the others. Logs are widely
-- read, so it names no count that may be small.
with cause_deaths as (
    select * from {{ ref('int_cause_deaths') }}
    where cause is not null
),

series as (
    select * from {{ ref('int_series') }}
),

files as (
    select * from {{ ref('stg_files') }}
),

excesses as (
    select
        series_id,
        cause_list,
        age,
        age_end
    from cause_deaths
    group by all
    having sum(least_deaths) > any_value(most_deaths) * (1 + 1e-9)
),

described as (
    select
        cause_deaths.series_id,
        cause_deaths.cause_list,
        cause_deaths.age,
        cause_deaths.age_end,
        cause_deaths.all_deaths,
        sum(cause_deaths.least_deaths) as deaths,
        string_agg(distinct files.path, ', ' order by files.path) as paths,
        arg_max(
            files.path || if(files.is_records, '', ', line ' || (cause_deaths.file_and_line & 4294967295)),
            (cause_deaths.least_deaths, cause_deaths.cause)
        ) as place,
        list(distinct files.path order by files.path) as files,
        list('"' || cause_deaths.cause || '"' order by cause_deaths.least_deaths desc, cause_deaths.cause asc) as causes
    from cause_deaths
    semi join excesses using (series_id, cause_list, age)
    inner join files on cause_deaths.file_and_line >> 32 = files.file_id
    group by all
),

worst as (
    {{ first_of_each('described', 'paths, cause_list', 'all_deaths - deaths, series_id, age') }}
)

select
    format(
        '{}{}: deaths from {}{} add up to {} from all causes, for {}, {}{}. '
        || 'Give causes that exclude each other, with no cause that is part of another, and take '
        || 'them from the same data as the deaths from all causes.',
        worst.place,
        if(len(worst.files) > 1, ' (causes from ' || worst.paths || ')', ''),
        array_to_string(worst.causes[:10], ', '),
        if(len(worst.causes) > 10, format(' and {} smaller causes', len(worst.causes) - 10), ''),
        if(
            {{ is_protected('series.series_id') }} or worst.all_deaths < {{ setting('min_count') }},
            'more than those',
            format('{:.0f}, more than the {:.0f}', worst.deaths, worst.all_deaths)
        ),
        {{ series_text('series') }},
        {{ ages_text('worst.age', 'worst.age_end') }},
        {{ others_text('worst.alike', 'age groups') }}
    ) as message
from worst
inner join series on worst.series_id = series.series_id
