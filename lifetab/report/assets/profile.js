// One area: its rank over time, what sets it apart, its life table and its adjustments.

function rankOverTime(view, peers) {
  const read = (period) => {
    const table = tableAt(view, { period });
    const rank = rankOf(table, peers.scope);
    return rank && { ...rank, marks: table.marks };
  };
  const last = Math.max(1, ...likePeriods(view).map((period) => read(period)?.ranked_count ?? 1));
  const errors = (rows) => ({
    symmetric: false, thickness: 1, color: COLOURS.blue,
    array: rows.map((row) => row && row.rank_upper - row.rank),
    arrayminus: rows.map((row) => row && row.rank - row.rank_lower),
  });
  return trendFigure({ ...view, peers }, {
    id: "rank-trend", title: `Rank of ${view.area.name} over time`, keys: "peers sex group", unit: "Rank at birth (1 is highest)",
    value: (row) => row.rank,
    write: (rank) => `rank ${fixed(rank, 0)}`,
    y: { range: [last + 0.5 + last / 40, 0.5 - last / 40], zeroline: false, tickvals: unique([0, 0.25, 0.5, 0.75, 1].map((share) => Math.max(1, Math.round(share * last)))) },
    needs: whyNoAges(view) ?? "Needs tables for other areas of the same kind.",
    footnote: note("Bars are rank intervals."),
    series: [{ name: view.area.name, style: seriesStyle(1), read, errors }],
  });
}

function apartByAge(view, rows) {
  const title = `What sets ${view.area.name} apart from ${rows[0].reference}, by age`;
  const values = rows.map((row) => row.contribution);
  const trace = bars(rows.map(ageName), values, values.map((value) => signed(value, 2)), values.map(signColour));
  return figure({ id: "apart", title, subtitle: subtitleOf(view, "period sex group", marking(rows)) },
    barChart(title, [trace], "Years added to life expectancy at birth", { barHeight: 22 }),
    !rows[0].is_comparable && note(NOT_COMPARABLE));
}

/** A table that is not decomposed has its life expectancy set beside its reference's. */
function besideReference(view, reference) {
  const heading = { id: "apart", title: `What sets ${view.area.name} apart from ${reference?.name ?? "the nation"}` };
  // A state has no modelled table, and its counties are drawn towards its abridged one.
  const theirs = tableAt(view, { area: reference }) ?? (view.type === "modelled" ? tableAt(view, { area: reference, type: "abridged" }) : undefined);
  const pairs = [0, 65].map((age) => ({ age, own: expectancyOf(tableAt(view), age), other: expectancyOf(theirs, age) }))
    .filter(({ own, other }) => own && other);
  if (!pairs.length) {
    return figure(heading, empty(!tableAt(view) ? whyNoAges(view) : `Needs a ${view.type} table for ${reference?.name ?? "the nation or the parent area"} too: `
      + "choose abridged tables, or add that area's deaths and population to the input."));
  }
  const marks = marking(pairs.flatMap(({ own, other }) => [own, other]));
  const side = (over, pick) => [
    { over, label: "Years", show: (pair) => [fixed(pick(pair).ex), marks.at(pick(pair))] },
    { over, label: "95% interval", show: (pair) => span(pick(pair).ex_lower, pick(pair).ex_upper) },
  ];
  return figure({ ...heading, subtitle: subtitleOf(view, "period sex group", marks) },
    grid(heading.title, [
      { label: "Life expectancy", isText: true, show: (pair) => capitalised(atAge(pair.age)) },
      ...side(view.area.name, (pair) => pair.own), ...side(reference.name, (pair) => pair.other),
    ], pairs),
    note("lifetab compare splits the difference between any two tables by age and cause."));
}

function lifeTable(view) {
  const heading = { id: "life-table", title: `Life table: ${view.area.name}`, layout: "wide.long" };
  const table = tableAt(view);
  const rows = rowsFor("ages", table);
  if (!rows.length) return figure(heading, empty(whyNoAges(view)));
  const column = (label, name, digits) => ({ label, show: (row) => fixed(row[name], digits) });
  return figure({ ...heading, subtitle: subtitleOf(view, "period sex group", marking([table])) },
    grid("Life table", [
      { label: "Age", isText: true, show: (row) => ageName(row) + (row.is_low_count ? "*" : "") },
      column("Probability of dying (qx)", "qx", 6),
      column("Surviving (lx)", "lx", 0),
      column("Dying (dx)", "dx", 0),
      column("Person-years lived (Lx)", "person_years", 0),
      column("Person-years above (Tx)", "person_years_above", 0),
      column("Life expectancy (ex)", "ex", 1),
    ], rows, { rowKey: (row) => row.age }),
    note("Numbers follow a notional 100,000 births; they are not counts of people. ",
      rows.some((row) => row.is_low_count) && "* Rests on very few deaths."),
    cautionsOf([table], areaAndPeriod));
}

/** 1, 2, 3, 7 as "1–3, 7". */
function ageRuns(ages) {
  const runs = groupBy(ages.map((age, index) => [age - index, age]), ([run]) => run);
  return [...runs.values()].map((run) => unique([run[0][1], run.at(-1)[1]]).join("–")).join(", ");
}

function adjustmentLog(view) {
  const heading = { id: "adjustments", title: "What was imputed or assumed", layout: "wide.long" };
  const rows = rowsFor("adjustments", tableAt(view));
  if (!rows.length) return figure(heading, empty(whyNoAges(view) ?? "Nothing was imputed or assumed for this table."));
  return figure({ ...heading, subtitle: subtitleOf(view, "area period sex group", marking([tableAt(view)])) },
    grid(heading.title, [
      textColumn("Adjustment", (row) => fromCode(row.kind)),
      textColumn("Ages", (row) => (row.ages?.length ? ageRuns(row.ages) : MISSING)),
      textColumn("Detail", (row) => row.detail),
    ], rows));
}

function profile(view) {
  const peers = rankedAmong(view);
  const table = tableAt(view);
  const byAge = rowsFor("age_contributions", table);
  const comparisons = peers ? [
    rankOverTime(view, peers),
    byAge.length ? apartByAge(view, byAge) : besideReference(view, peers.reference),
    ...causeFigures(view, table, "area", (row) => `What sets ${view.area.name} apart from ${row.reference}, by cause`, "period sex group"),
  ] : [view.peers && el("p.note.wide", {}, "Choose an area, or a tile of a map, to see its rank over time and what sets it apart.")];
  return [...comparisons, lifeTable(view), adjustmentLog(view)];
}
