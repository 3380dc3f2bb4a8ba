// Death rates at the oldest ages, and each area's age pattern against its reference.

const RATES = [
  ["blended_rate", "Blended", { color: COLOURS.grey, width: 6 }], // broad, for the others to lie on
  ["vital_rate", "Vital statistics", { color: COLOURS.blue }],
  ["medicare_rate", "Medicare", { color: COLOURS.red, dash: "dash" }],
  ["fitted_rate", "Fitted", { color: COLOURS.ink, dash: "dot" }],
];

function oldAgeRates(view) {
  const heading = { id: "rates", title: "Vital, Medicare and blended death rates" };
  const table = tableAt(view);
  const rows = rowsFor("rates", table);
  if (!rows.length) {
    return figure(heading, empty(view.type === "complete" ? whyNoAges(view)
      : "Shown for complete tables, which need a large population and deaths by five-year or single ages."));
  }
  const traces = RATES.filter(([column]) => rows.some((row) => row[column] != null)).map(([column, name, line]) => ({
    name, mode: "lines", line: { width: 2, ...line }, hovertemplate: "%{y:.4f}",
    x: rows.map((row) => row.age), y: rows.map((row) => row[column]),
  }));
  return figure({ ...heading, subtitle: subtitleOf(view, "area period sex group", marking([table])) },
    chart(heading.title, traces, { x: axisTitle("Age"), y: { ...axisTitle("Deaths per person-year"), rangemode: "tozero" }, hovermode: "x unified", showlegend: true }),
    note(`Route for the oldest ages: ${table.old_age_method}. `,
      rows.every((row) => row.medicare_rate == null) && "A Medicare line needs medicare_deaths and medicare_population by age in the input."));
}

/** The closed ages of several tables as one trace. A log scale cannot show a probability of zero. */
function ageTrace(entries, name, line) {
  const points = entries.flatMap(({ area, table }) => [
    ...rowsFor("ages", table).filter((row) => row.age_width != null).map((row) =>
      ({ x: row.age, y: row.qx || null, text: `${literal(area.name)}, age ${ageName(row)}: ${fixed(row.qx, 6)}` })),
    {},
  ]);
  const column = (key) => points.map((point) => point[key] ?? null);
  return { name: literal(name), mode: "lines", line, x: column("x"), y: column("y"), hovertext: column("text"), hoverinfo: "text" };
}

function agePatterns(view) {
  const heading = { id: "age-patterns", title: "Probability of dying, by age" };
  const entries = (some) => some.map((area) => ({ area, table: tableAt(view, { area }) }))
    .filter(({ table }) => table?.has_ages && !table.is_restricted);
  const reference = view.peers?.reference;
  const members = view.peers?.members ?? [];
  const lines = [
    [entries(members.length > MAX_TILES ? [] : members), view.peers?.name, { color: COLOURS.grey, width: 0.7 }],
    [entries([reference]), reference?.name, { color: COLOURS.ink, width: 2 }],
    [entries(view.area === reference ? [] : [view.area]), view.area.name, { color: COLOURS.red, width: 2 }],
  ].filter(([some]) => some.length);
  if (!lines.length) return figure(heading, empty(whyNoAges(view)));
  const marks = marking(lines.flatMap(([some]) => some.map(({ table }) => table)));
  const traces = lines.map(([some, name, line]) => {
    const trace = ageTrace(some, name, line);
    return { ...trace, name: trace.name + marks.inChart(...some.map(({ table }) => table)) };
  });
  return figure({ ...heading, subtitle: subtitleOf(view, "peers period sex group", marks) },
    chart(heading.title, traces, {
      x: { ...axisTitle("Age"), zeroline: false },
      y: { ...axisTitle("Probability (log scale)"), type: "log", dtick: 1, tickformat: "~f" },
      showlegend: true,
    }),
    ["abridged", "modelled"].includes(view.type) && note("Each point is the probability of dying within the age group that starts there."));
}

const patterns = (view) => [agePatterns(view), oldAgeRates(view)];
