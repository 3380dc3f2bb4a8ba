version: 2

seeds:
  - name: states
    description: One row per state, and the District of Columbia.
    config:
      column_types: {area_code: varchar, county_count: integer}
    columns:
      - name: area_code
        description: Two-digit FIPS code.
      - name: postal_code
        description: Two-letter postal code.
      - name: area_name
        description: The state's name.
      - name: county_count
        description: Counties and equivalents today. Connecticut has nine planning regions.

  - name: county_changes
    description: One row per change of county codes since 1990, as the Census Bureau lists them.
    config:
      column_types: {old_codes: varchar, new_codes: varchar, whole_code: varchar}
    columns:
      - {name: year, description: "The year of the change; for Connecticut, the first vintage to have it."}
      - {name: kind, description: "`renamed`, `merged`, `split`, or `regrouped` where the two sets do not nest."}
      - {name: old_codes, description: "The codes before it, with spaces between them."}
      - {name: new_codes, description: "The codes that cover the same ground after it."}
      - {name: whole_code, description: "The area that stands for all of that ground."}

  - name: causes
    description: >
      One row per rankable or finer cause of the NCHS List of 113 Selected Causes of Death, with
      C. difficile and COVID-19. No two of one list overlap.

  - name: cause_sets
    description: >
      One row per shipped set of ICD-10 codes, as NCHS defines it. Sets overlap each other and
      the rankable causes.

  - name: counties
    description: >
      One row per county or equivalent, with its FIPS code and its name in the Census Bureau's
      Vintage 2023 estimates, and one per code that has ended since 1990. The readers use it; no
      model does.
    config:
      enabled: false
