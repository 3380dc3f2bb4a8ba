name: lifetab
profile: lifetab
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]
clean-targets: [target, logs]

flags:
  send_anonymous_usage_stats: false
  # Without this, models would build on the raw tables of an earlier run.
  skip_nodes_if_on_run_start_fails: true
  # A model's checks also read its parents. Selecting a parent must not select them.
  indirect_selection: buildable

query-comment: null

on-run-start: "{{ start_build() }}"
on-run-end: "{{ finish_build(results) }}"

models:
  lifetab:
    +materialized: table

# The unit tests of lifetab's models run under `dbt test`, and in no build. dbt reuses its last
# parse unless other environment variables are read, so the variable also keeps the two apart.
unit_tests:
  lifetab:
    intermediate:
      +enabled: >-
        {{ flags.WHICH in ('test', 'list') and env_var('LIFETAB_UNIT_TESTS', 'true') == 'true' }}

# The settings and their defaults. Change one for a build with --vars '{name: value}'.
# lifetab/engine/settings.py validates them; models read them with setting('name').
vars:
  # published: follow the official state tables where they depart from the printed formulas.
  # printed: follow the formulas.
  conventions: published
  # Route for the oldest ages: auto (the best that the input allows), medicare, prior_ratio,
  # calibrated or vital.
  old_age_method: auto
  # Year that the prior_ratio and calibrated routes borrow from; null takes the nearest.
  reference_year: null
  # Let the calibrated route use the ratios that come with lifetab.
  shipped_ratios: true
  # First age of the Kannisto fit, which runs to 99.
  kannisto_start_age: 85
  # Correct deaths for race and Hispanic origin misreported on death certificates.
  classification_ratios: true
  # Each year is compared with this one, as well as with the year before.
  baseline_year: 2019
  # The years that expected deaths and the seasons are fitted on, as in 2015-2019.
  # null takes the five that end with baseline_year.
  excess_baseline: null
  # An age that rests on fewer deaths is flagged and loses its standard error and vital rate.
  min_count: 10
  # strict: protected counts. standard: exact ones. auto: protected where the input is confidential.
  disclosure: auto
  # Person-years from which an area below the state gets a complete table.
  complete_min_person_years: 250000
  # Start of the open age group in abridged tables; null takes it from the data.
  abridged_open_age: null
  # Above 1, add tables for rolling windows of this many years.
  pool_years: 1
  # Add smoothed single-age tables for counties and custom areas.
  smoothing: true
  # Columns of an attributes file that inform the modelled tables.
  covariates: []
  # Attributes by which peers are alike. null takes eight of the Social Vulnerability Index, or else all that are given.
  peer_attributes: null
  # Attributes to group areas by, each with its number of groups, as in {RPL_THEMES: 5}.
  # null takes quintiles of the Social Vulnerability Index, if it is there.
  quantile_groups: null
  # Withhold a table with this many person-years or fewer.
  min_person_years: 5000
  # Withhold a table whose 95% interval at birth is wider than this many years.
  max_interval_width: 20
  # Withhold a table in which more than this share of deaths is imputed.
  max_imputed_share: 0.2
  # Withhold a table that a cross-check finds wrong beyond doubt; false gives it a caution.
  withhold_implausible: true
  # Memory that DuckDB may use before it spills to disk. Python needs about 1 GB more.
  memory_limit: 2GB
