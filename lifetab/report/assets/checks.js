// The build's checks by layer, its warnings and its input files.

const LAYERS = new Map(["staging", "counts", "rates", "tables", "marts"].map((layer) => [layer, layer]));

function checkResults() {
  const byLayer = groupBy(rowsOf("checks"), (row) => row.layer);
  const layers = inOrderOf(LAYERS, [...byLayer.keys()]).map((layer) => ({ layer, rows: byLayer.get(layer) }));
  const title = "Expectations, by layer";
  return figure({ id: "expectations", title, subtitle: "A build is published only if every one passes.", layout: "wide" },
    grid(title, [
      { label: "Layer", isText: true, show: ({ layer }) => fromCode(layer) },
      { label: "Models checked", isText: true, show: ({ rows }) => unique(rows.map((row) => row.model)).sort().join(", ") },
      { label: "Run", show: ({ rows }) => fixed(rows.length, 0) },
      { label: "Passed", show: ({ rows }) => fixed(rows.filter((row) => row.is_passed).length, 0) },
    ], layers, { rowKey: ({ layer }) => layer }));
}

function checks() {
  const warnings = rowsOf("warnings");
  return [
    checkResults(),
    figure({ id: "warnings", title: "Warnings", layout: "wide.long" }, warnings.length
      ? grid("Warnings", [textColumn("Kind", (row) => fromCode(row.kind)), textColumn("Warning", (row) => row.message)], warnings)
      : note("The build raised none.")),
    figure({ id: "inputs", title: "Input files", layout: "wide.long" },
      grid("Input files", [textColumn("File", (row) => row.path), textColumn("Read as", (row) => row.description)], rowsOf("inputs"))),
  ];
}
