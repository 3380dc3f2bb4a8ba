// Tables A, B and C, and the areas that have no table.

const numberColumn = (label, value, write = fixed) => ({ label, sort: value, show: (row) => write(value(row)) });

/** One entry for each peer and for their reference area, where `read(table)` finds a row. */
function peerRows(view, read) {
  return [view.peers.reference, ...view.peers.members]
    .map((area) => ({ area, table: tableAt(view, { area }) }))
    .map((entry) => ({ ...entry, row: read(entry.table) }))
    .filter((entry) => entry.row);
}

function areaGrid(view, name, columns, entries) {
  return grid(name, [textColumn("Area", (entry) => entry.area.name), ...columns], entries, {
    rowKey: ({ area }) => area.id,
    rowClass: ({ area }) => (area === view.peers.reference ? "reference" : area === view.area ? "chosen" : ""),
  });
}

function rankTable(view, letter, age) {
  const heading = { id: `table-${letter.toLowerCase()}`, title: `Table ${letter}. Life expectancy ${atAge(age)}` };
  const entries = peerRows(view, (table) => expectancyOf(table, age)).map((entry) =>
    ({ ...entry, rank: entry.area === view.peers.reference ? undefined : rankOf(entry.table, view.peers.scope, age) }));
  if (!entries.length) return figure(heading, empty("Needs deaths and population by age for these areas in this year."));
  const marks = marking(entries.map((entry) => entry.row));
  const columns = [
    numberColumn("Rank", ({ rank }) => rank?.rank, (rank) => fixed(rank, 0)),
    { label: "Rank interval", sort: ({ rank }) => rank?.rank_lower, show: ({ rank }) => span(rank?.rank_lower, rank?.rank_upper, 0) },
    // Values are cut off at two decimals; the rank, which is of unrounded ones, settles ties.
    { label: "Years", sort: ({ row, rank }) => row.ex - (rank?.rank ?? 0) * 1e-8, show: ({ row }) => [fixed(row.ex), marks.at(row)] },
    { label: "95% interval", sort: ({ row }) => row.ex_lower, show: ({ row }) => span(row.ex_lower, row.ex_upper) },
    numberColumn("Std. error", ({ row }) => row.se_ex, (value) => fixed(value, 3)),
  ];
  const errors = sortedBy(entries.map(({ row }) => row.expected_error).filter(Boolean), Number);
  const bands = unique([errors[0], errors.at(-1)].map((error) => fixed(error, 2))).join(" to ");
  return figure({ ...heading, subtitle: subtitleOf(view, "peers period sex group", marks) },
    areaGrid(view, heading.title, columns, sortedBy(entries, columns[2].sort, -1)),
    note("Ranks are of unrounded values. The 95% interval covers chance in the counts only. ",
      errors.length > 0 && `Rank intervals also allow for the error of estimating the oldest ages (90% within ${bands} years).`),
    cautionsOf(entries.map((entry) => entry.table), areaAndPeriod));
}

function changeTable(view, earlier, index) {
  const entries = peerRows(view, (table) => changeOf(table, earlier));
  const rows = entries.map((entry) => entry.row);
  const marks = marking(rows);
  const title = `Table C. Change in life expectancy at birth, ${earlier} to ${view.period}`;
  const margin = (row) => 1.96 * row.se_change;
  const columns = [
    numberColumn(view.period, ({ row }) => row.to_ex),
    numberColumn(earlier, ({ row }) => row.from_ex),
    { label: "Change", sort: ({ row }) => row.change, show: ({ row }) => [signed(row.change), dagger(row), marks.at(row)] },
    numberColumn("95% interval", ({ row }) => (row.se_change == null ? null : margin(row)), (value) => (value == null ? MISSING : `±${fixed(value, 2)}`)),
    textColumn("Significant", ({ row }) => (row.is_significant == null ? MISSING : row.is_significant ? "Yes" : "No")),
  ];
  return figure({ id: index ? `table-c-${earlier}` : "table-c", title, subtitle: subtitleOf(view, "peers sex group", marks) },
    areaGrid(view, title, columns, sortedBy(entries, ({ row }) => row.change)),
    note("Changes are differences of unrounded values. Significance also allows for the error of estimating the oldest ages."),
    cautionsOf(entries.flatMap(({ area, table }) => [table, tableAt(view, { area, period: earlier })]), areaAndPeriod),
    comparabilityNote(rows));
}

function missingTables(view) {
  const entries = view.peers.members.filter((area) => !tableAt(view, { area })).map((area) => ({ area }));
  if (!entries.length) return null;
  const title = "Areas with no table";
  const why = ({ area }) => sentence(plannedTable({ ...view, area })?.reason ?? `no ${view.type} table was planned`);
  return figure({ id: "no-table", title, subtitle: subtitleOf(view, "peers period sex group"), layout: "wide.long" },
    areaGrid(view, title, [textColumn("Reason", why)], entries));
}

function rankings(view) {
  if (!view.peers) return [empty(NEEDS_AREAS)];
  const earlier = earlierPeriods(view.peers.members.map((area) => tableAt(view, { area })));
  return [
    rankTable(view, "A", 0),
    rankTable(view, "B", 65),
    ...earlier.map((period, index) => changeTable(view, period, index)),
    !earlier.length && figure({ id: "table-c", title: "Table C. Change in life expectancy at birth" },
      empty(`Needs deaths and population for the period before ${view.period} as well.`)),
    missingTables(view),
  ];
}
