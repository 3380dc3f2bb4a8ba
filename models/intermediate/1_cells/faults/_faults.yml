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

  - name: int_auxiliary_faults
    description: >-
      One row per file of classification ratios, prevalence or attributes that contradicts itself or another, and per
      setting that names no attribute. Any row stops the build. See docs/inputs.md, "Faults".
    config: {meta: {expectations: {no_faults: true}}}

  - name: int_scenarios
    description: >-
      One row per scenario and list, with the cause that it names. See docs/lives.md, "Scenarios".
    config: {meta: {expectations: {keys: [scenario, cause_list]}}}
