models:
  - name: int_conflict_faults
    description: >-
      One row per pair of files that give different counts for one cell. Any row stops the build. See
      docs/inputs.md, "Faults".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_age_group_faults
    description: >-
      One row per file whose age groups overlap or leave a gap. Any row stops the build. See docs/inputs.md,
      "Faults".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_magnitude_faults
    description: >-
      One row per file whose deaths cannot be counts for their population. Any row stops the build. See
      docs/inputs.md, "Faults".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_deleted_row_faults
    description: >-
      One row per CDC WONDER export from which a row was deleted. Any row stops the build. See docs/inputs.md,
      "Faults".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_ratio_faults
    description: >-
      One row per file whose classification ratios overlap others. Any row stops the build. See
      docs/inputs.md, "Faults".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_attribute_faults
    description: >-
      One row per file whose attribute contradicts another's, and per setting that names none. Any row stops the
      build. See docs/inputs.md, "Faults".
    config: {meta: {expectations: {no_faults: true}}}
