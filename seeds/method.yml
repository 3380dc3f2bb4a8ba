seeds:
  - name: table_types
    description: One row per type of life table, with the properties that the models act on.
    columns:
      - {name: table_type, description: "The type's name, which ends each `table_id`."}
      - {name: precedence, description: "Of a series' built tables, the lowest is preferred, except that a small one prefers the model."}
      - {name: has_single_ages, description: "Its ages are 0 to 100+, not the groups of its counts."}
      - {name: is_graduated, description: "It is made from graduated counts, as NCHS's tables are."}
      - {name: is_smoothed, description: "It is fitted to a standard, and only for small areas."}
      - {name: is_modelled, description: "It comes from one model of many small areas, and may lack counts at some ages."}
      - {name: is_decomposed, description: "Its differences are split by age and by cause."}
      - {name: takes_correction, description: "Its oldest ages are corrected, wherever its area has a correction."}

  - name: medicare_blend_ranges
    description: >
      The ages between which NCHS moves from vital to Medicare rates, by the age at which the
      population's open group starts.

  - name: brass_ranges
    description: >
      The groups that NCHS closes with the Brass model, the ages it is fitted on, and the ages
      between which it takes over from the vital rates.

  - name: classification_ratios
    description: >
      Ratios that correct deaths for race and Hispanic origin misreported on death certificates,
      from the Technical Notes of NCHS's United States Life Tables for 2019,
      [2020](https://dx.doi.org/10.15620/cdc:118055) and [2021](https://dx.doi.org/10.15620/cdc:132418).

  - name: national_infant_factors
    description: >
      The share of a year's infant deaths that were born the year before, and each sex's share of
      births, from the Technical Notes of NCHS's United States Life Tables for 2019,
      [2020](https://dx.doi.org/10.15620/cdc:118055) and [2021](https://dx.doi.org/10.15620/cdc:132418).

  - name: childhood_death_shares
    description: >
      How deaths at 1-4 fall on single ages in the United States, 2015-2019, computed from CDC
      WONDER. Used where no file in the input shows the pattern.

  - name: calibration_ratios
    description: >
      The official death rate over the vital rate at ages 66-99, by reference year, under that
      year's Census vintage. Written by `lifetab calibrate`.
    config:
      column_types:
        reference_year: integer
        vintage: integer
        area_key: varchar
        sex: varchar
        population_group: varchar
        age: integer
        ratio: double
        open_ratio: double

  - name: vintage_levels
    description: >
      Each Census vintage's estimate of the July 2020 population at ages 65 and over, relative to
      Vintage 2020's. It carries a calibration ratio to that vintage; `level_per_million` gives
      the level of a vintage that is not listed from its population. Written by
      `lifetab calibrate`.
    config:
      column_types:
        vintage: integer
        area_key: varchar
        sex: varchar
        population_group: varchar
        age: integer
        level: double
        level_per_million: double

  - name: error_bands
    description: >
      The distance from the official life expectancy that nine in ten backtested tables stayed
      within, by route, age and size of population, and the years it was measured on. Written by
      `lifetab calibrate`.
    config:
      column_types:
        old_age_method: varchar
        age: integer
        population_from: integer
        half_width: double
        bias: double
        tables: integer
        source_years: varchar

  - name: standard_schedule
    description: >
      Survivors and years still to live in lifetab's complete table for the United States in 2019.
      It gives hidden counts their age pattern, and the cross-checks their standard. Written by
      `lifetab calibrate`.
    config:
      column_types: {sex: varchar, age: integer, lx: double, person_years_above: double}

  - name: usual_life_expectancy
    description: >
      Abridged life expectancy at birth of the nation and each state by year, as lifetab computes
      it, with rounded population and deaths. `epidemic` is how far the nation's lies below the
      best of the five years before. Only the cross-checks read it. Written by `lifetab calibrate`.
    config:
      column_types: {area_key: varchar, ex: double, epidemic: double}

  - name: usual_county_levels
    description: >
      How far each larger county's abridged life expectancy lay from the nation's in the years around `year`, with its
      rounded yearly population and deaths. Only the cross-checks read it. Written by `lifetab calibrate`.
    config:
      column_types: {area_key: varchar, gap: double, se_gap: double}

  - name: cross_check_limits
    description: >
      How far a series may depart from what is independent of it, by the scale of its population.
      docs/cross-checks.md explains each limit.
    config:
      column_types:
        below_doubtful: double
        above_doubtful: double
        near_ages: double
        all_ages: double
        young_allowance: double
