lifetab:
  target: local
  outputs:
    local:
      type: duckdb
      # The working database. It holds raw counts and is never part of the output.
      path: "{{ env_var('LIFETAB_WORK', 'target/work.duckdb') }}"
      threads: 2
      plugins:
        - module: lifetab.plugin
          alias: lifetab
