selectors:
  - name: without_exposures
    description: >-
      What `dbt build` runs. If bad input stops the start hook while an exposure is selected,
      dbt 1.11 prints a traceback in place of the hook's message.
    default: "{{ (flags.WHICH == 'build') | as_bool }}"
    definition:
      union:
        - "fqn:*"
        - exclude: ["resource_type:exposure"]
