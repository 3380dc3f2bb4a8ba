// The leading causes of death behind a change or a gap in life expectancy.

const NEEDS_CAUSES = "Needs deaths by cause and age for both tables, in the nation or a state: a WONDER export by "
  + "the 113-cause list or limited to some causes, a cause column, or death records with ICD-10 codes.";
const LABEL_WIDTH = 26;

/** A long name on two lines at most; the whole of it shows on hovering. */
function wrappedLabel(text) {
  const lines = text.match(new RegExp(`\\S.{0,${LABEL_WIDTH - 1}}(?=\\s|$)|\\S{${LABEL_WIDTH}}`, "g")) ?? [];
  return lines.slice(0, 2).map(literal).join("<br>") + (lines.length > 2 ? "…" : "");
}

const NOT_COMPARABLE = "† Not comparable: the two tables differ in method, race basis or Census vintage.";

function causeChart(title, rows) {
  const total = (direction) => rows.filter((row) => row.direction === direction).reduce((sum, row) => sum + Math.abs(row.contribution), 0);
  const ordered = sortedBy(rows, (row) => -total(row.direction)); // the larger side first
  const positions = ordered.map((_, index) => index);
  const values = ordered.map((row) => row.contribution);
  const trace = {
    ...bars(positions, values, ordered.map((row) => `${fixed(row.percent)}%`), values.map(signColour)),
    hoverinfo: "text",
    hovertext: ordered.map((row) => `${literal(row.cause)}: ${signed(row.contribution, 2)} years`),
  };
  return barChart(title, [trace], "Years of life expectancy at birth", {
    room: 0.45, barHeight: 32, y: { tickvals: positions, ticktext: ordered.map((row) => wrappedLabel(row.cause)) },
  });
}

/** One figure for each list of causes, and each pair, that ends in the table. */
function causeFigures(view, table, comparison, titled, keys) {
  const rows = rowsFor("causes", table).filter((row) => row.comparison === comparison);
  return [...groupBy(rows, (row) => `${row.from_period} ${row.cause_list}`).values()].map((own, index) => {
    const [{ cause_list: list, is_comparable: isComparable }] = own;
    const title = titled(own[0]) + (["rankable", "custom"].includes(list) ? "" : `: ${list}`) + (isComparable ? "" : "†");
    return figure({ id: `causes-${comparison}${index || ""}`, title, subtitle: subtitleOf(view, keys, marking(own)) },
      causeChart(title, own),
      note("Percentages are of all the losses (orange), or of all the gains (blue)."),
      !isComparable && note(NOT_COMPARABLE));
  });
}

function causes(view) {
  const table = tableAt(view);
  const ofChange = causeFigures(view, table, "period",
    (row) => `Leading causes of the change, ${row.from_period} to ${view.period}`, "area sex group");
  const elsewhere = view.area.tables.filter((each) => rowsFor("causes", each).some((row) => row.comparison === "period"));
  const hint = elsewhere.length ? ` This area has them for ${unique(elsewhere.map((each) => `${each.period} (${each.type})`)).join(", ")}.` : "";
  return [
    ...ofChange,
    !ofChange.length && figure({ id: "causes-period", title: "Leading causes of the change" }, empty(whyNoAges(view) ?? NEEDS_CAUSES, hint)),
    ...causeFigures(view, table, "group", () => "Leading causes of the gap to the non-Hispanic White population", "area period sex group"),
    ...causeFigures(view, tableAt(view, { sex: "female" }), "sex", () => "Leading causes of the gap, female minus male", "area period group"),
  ];
}
