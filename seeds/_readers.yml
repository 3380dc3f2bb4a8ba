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

  - name: causes
    description: >
      One row per rankable cause of the NCHS List of 113 Selected Causes of Death, with
      C. difficile and COVID-19. No two overlap. The readers use it; no model does.
    config:
      enabled: false

  - name: cause_sets
    description: >
      One row per shipped set of ICD-10 codes, as NCHS defines it. Sets overlap each other and
      the rankable causes. The readers use it; no model does.
    config:
      enabled: false
