models:
  - name: int_prevalence_faults
    description: >-
      One row per file whose prevalence clashes with another. Any row stops the build. See
      docs/healthy-years.md, "The plain layout".
    config: {meta: {expectations: {no_faults: true}}}
