models:
  - name: build_info
    description: >-
      One row per input file, with the version and settings of the build that read it. For example, what each file was
      taken for:

          select path, format, description from build_info order by path
    config:
      contract: {enforced: true}
      meta:
        expectations:
          keys: [path]
          not_null: [path, sha256, format]
          row_count: select count(*) from stg_files
    columns:
      - name: path
        data_type: varchar
        description: Where the file lies in the input folder.
      - name: sha256
        data_type: varchar
        description: SHA-256 hash of the file or, if it is confidential and protected, of the secret and that hash.
      - name: format
        data_type: varchar
        description: The format that the file was recognised as.
      - name: row_count
        data_type: bigint
        description: Rows read. Null for a protected file, and for fewer death records than `min_count`.
      - name: description
        data_type: varchar
        description: What the file was taken for.
      - name: is_synthetic
        data_type: boolean
        description: The file holds made-up counts. The figures that rest on it are marked too.
      - name: exported_on
        data_type: date
        description: The query date of a WONDER export.
      - name: lifetab_version
        data_type: varchar
        description: The version of lifetab that made the build.
      - name: format_version
        data_type: integer
        description: The version of the marts' layout. It rises when a change would break queries.
      - name: settings
        data_type: varchar
        description: Every setting of the build, as JSON.
      - name: built_at
        data_type: timestamp
        description: When the build started, in UTC.
      - name: disclosure
        data_type: varchar
        description: >-
          `protected`; `exact`, from counts that need no protection; or `not for publication`, from confidential
          counts that were left exact.
      - name: secret_id
        data_type: varchar
        description: In a protected build, a short digest that tells which secret its noise was drawn with.

  - name: data_quality
    description: >-
      One row per expectation that Great Expectations checked, and per search for faults of the input. A build with a
      failure is not published, so this is the record of what the published tables passed. For example, the results
      by layer:

          select layer, result, count(*) as expectations from data_quality group by all order by all
    config:
      contract: {enforced: true}
    columns:
      - name: layer
        data_type: varchar
        description: staging, counts, rates, tables or marts.
      - name: model
        data_type: varchar
        description: The model that was checked.
      - name: expectation
        data_type: varchar
        description: What was expected, in words.
      - name: expectation_type
        data_type: varchar
        description: The Great Expectations check that tested it.
      - name: column_name
        data_type: varchar
        description: The column checked. Null for a check of whole rows or of the whole model.
      - name: row_count
        data_type: bigint
        description: Rows in the model. Null in a protected build, and for a search for faults of the input.
      - name: failure_count
        data_type: bigint
        description: Rows that failed; 1 if a check of the whole model failed.
      - name: result
        data_type: varchar
        description: passed or failed.
      - name: is_synthetic
        data_type: boolean
        description: The build rests on made-up counts.
      - name: is_empty
        data_type: boolean
        description: The model had no rows, so its passing says little. Count these apart.

  - name: count_digests
    description: >-
      One row per series and kind of count, with a digest that changes when the counts do. `lifetab diff` tells from
      it why a figure moved. For example, the kinds of count behind each year:

          select period, list(distinct measure) from count_digests group by period
    config:
      contract: {enforced: true}
      meta: {expectations: {keys: [period, area_type, area_code, sex, population_group, measure], not_null: [digest]}}
    columns: [
      {name: period, data_type: varchar, description: "{{ doc('period') }}"},
      {name: area_type, data_type: varchar, description: "{{ doc('area_type') }}"},
      {name: area_code, data_type: varchar, description: "{{ doc('area_code') }}"},
      {name: sex, data_type: varchar, description: "{{ doc('sex') }}"},
      {name: population_group, data_type: varchar, description: "{{ doc('population_group') }}"},
      {name: measure, data_type: varchar, description: "`deaths`, `causes`, `population`, `births` or another of the input."},
      {name: digest, data_type: varchar,
       description: "Protected deaths have one digest for all the series of a period, made with the secret."},
      {name: is_synthetic, data_type: boolean, description: "{{ doc('is_synthetic') }}"},
    ]
