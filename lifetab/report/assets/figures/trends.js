// Figures over time. A line stops at a missing period, and where two periods are not comparable.

const likePeriods = (period) => PERIODS.filter((each) => yearsIn(each) === yearsIn(period)).reverse();

/** Numbers the runs of rows, which are in order of `period`, that a line may join. */
function segmented(rows) {
  let segment = 0;
  return rows.map((row, index) => {
    const before = rows[index - 1];
    const like = likePeriods(row.period);
    const isAdjacent = before && like.indexOf(row.period) === like.indexOf(before.period) + 1 && firstYear(row.period) <= lastYear(before.period) + 1;
    if (!isAdjacent || (row.is_broken ?? row.break_reason)) segment++;
    return { ...row, segment };
  });
}

/**
 * An area's life expectancy in periods as long as the view's. It is the published trend if that is
 * of the view's type, or covers more periods and `mayDiffer`; or else the tables of the view's type.
 */
function trendOf(view, mayDiffer = false) {
  const like = sortedBy(builtTables(view).filter((table) => yearsIn(table.period) === yearsIn(view.period)), (table) => table.period);
  const rowsFrom = (some, read) => present(some.map((table) => {
    const row = read(table);
    return row && { period: table.period, type: table.type, marks: table.marks, caution: table.caution, ...row, value: row.ex };
  }));
  const own = rowsFrom(like.filter((table) => table.type === view.type), (table) => ({ ...expectancyOf(table), break_reason: table.break_reason }));
  const published = rowsFrom(like, (table) => familyRows("trends", table)[0]);
  return published[0]?.type === view.type || (mayDiffer && published.length > own.length) ? published : own;
}

/** Each of `series` has a `name`, a style, and `rows` with a `period`, a `value` and perhaps an interval. */
function trendFigure({ series, unit, write = fixed, axis = { least: 3 }, notes, ...heading }) {
  const shown = series.filter((each) => each.rows.length);
  if (!shown.length) return null;
  const rows = shown.flatMap((each) => each.rows.map((row) => ({ ...row, name: each.name })));
  const marks = marking(rows);
  const [first, last] = d3.extent(rows, (row) => lastYear(row.period));
  // A mark that holds along a whole line goes at its name, and any other at its year.
  const along = new Map(shown.map((each) => [each.name, marksIn(each.rows, "every")]));
  const passing = (row) => ({ marks: marksIn([row]).filter((letter) => !along.get(row.name).includes(letter)) });
  const lines = shown.map(({ hasInterval = true, isMain, ...each }) => ({
    ...each,
    marks: marks.at({ marks: along.get(each.name) }),
    endText: isMain && write(each.rows.at(-1).value),
    points: segmented(each.rows).map((row) => ({
      x: lastYear(row.period), y: row.value, segment: row.segment, isHollow: row.marks.includes("p"),
      ...(hasInterval && { low: row.low, high: row.high }),
      tip: `${each.name}, ${periodName(row.period)}: ${write(row.value)}${dagger(row)}${row.low == null ? "" : ` (${span(row.low, row.high, write)})`}${marks.at(row)}`,
    })),
  }));
  const length = yearsIn(rows[0].period);
  const ticks = d3.range(first, last + 1).map((year) => {
    const name = length > 1 ? `${year - length + 1}–${String(year).slice(2)}` : `${year}`;
    return [year, name + marks.at(...rows.filter((row) => lastYear(row.period) === year).map(passing))];
  });
  const main = shown.find((each) => each.isMain)?.name;
  const broken = rows.filter((row) => row.break_reason && (!main || row.name === main || (row.is_broken ?? true)));
  const breakNotes = [...groupBy(broken, (row) => row.break_reason)].map(([reason, own]) =>
    `Dotted upright before ${listed(unique(own.map((row) => periodName(row.period))))}: ${reason}.${(own[0].is_broken ?? true) ? " The two sides are not comparable." : ""}`);
  const hasGap = shown.some((each) => each.rows.some((row, index) => index && firstYear(row.period) > lastYear(each.rows[index - 1].period) + 1));
  const columns = present(
    textColumn("Period", (row) => periodName(row.period)),
    shown.length > 1 && textColumn("Line", (row) => row.name),
    numberColumn(unit, (row) => row.value, { write, after: (row) => dagger(row) + marks.at(row) }),
    rows.some((row) => row.low != null) && intervalColumn({ write }));
  return figure({
    ...heading, marks, data: { columns, rows },
    graphic: lineChart({ lines, unit, ticks, axis, breaks: unique(broken.map((row) => lastYear(row.period) - 0.5)) }),
    notes: [notes, hasGap && "A gap in a line is a period with no figure.", breakNotes, comparabilityNote(rows),
      cautionNotes(rows, (row) => `${row.name}, ${periodName(row.period)}`, 2)],
  });
}

/** The place beside its parent. Where combined years make no trend, single years do. */
function placeTrend(view) {
  const single = builtTables(view).find((table) => yearsIn(table.period) === 1);
  const isAlone = !view.table || likePeriods(view.period).length < 2;
  if (isAlone && !(single && likePeriods(single.period).length > 1)) return null;
  const drawn = isAlone ? { ...view, period: single.period, type: single.type } : view;
  const rows = trendOf(drawn, !view.choices.type);
  const [{ type }] = rows;
  const { parent } = view.area;
  const parentRows = parent ? trendOf({ ...drawn, area: parent, type: type === "modelled" ? "abridged" : type }) : [];
  const isRegrouped = rows.some((row) => row.is_regrouped);
  return trendFigure({
    id: "trend", title: "Life expectancy at birth over time", subtitle: subtitleOf({ ...view, type }, "area sex group type"), unit: "Years",
    series: [
      { name: parent?.name, rows: parentRows.filter((row) => row.period >= rows[0].period), colour: GREY, width: 1.5, hasDots: false, hasInterval: false },
      { name: view.area.name, rows, colour: BLUE, isMain: true },
    ],
    notes: [
      view.table && (type !== view.type || isRegrouped || isAlone)
        && `The line uses ${isAlone ? "single years" : "one method and one set of age groups for every year"}, so it can differ from the figure at the top of the page.`,
      type === "modelled" && "Modelled years inform each other, so the line understates sudden change.",
    ],
  });
}

function rateTrend(view) {
  const rowsFor = (area) => sortedBy(seriesRows("core", "rates", { ...view, area })
    .filter((row) => row.value != null && yearsIn(row.period) === yearsIn(view.period)), (row) => row.period);
  const rows = rowsFor(view.area);
  if (rows.length < 2) return null;
  return trendFigure({
    id: "rate-trend", title: "Age-adjusted death rate over time", subtitle: subtitleOf(view, "area sex group"), unit: "Deaths per 100,000", axis: { least: 150 },
    series: present(
      view.area.parent && { name: view.area.parent.name, rows: rowsFor(view.area.parent), colour: GREY, width: 1.5, hasDots: false, hasInterval: false },
      { name: view.area.name, rows, colour: BLUE, isMain: true }),
    notes: rows.some((row) => !row.is_reliable) && "Some of these rates rest on too few deaths to be reliable.",
  });
}
