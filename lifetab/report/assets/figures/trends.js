// Figures over time. A line stops at a missing period, and where two periods are not comparable.

import { builtTables, expectancyOf, firstYear, lastYear, monthlyRows, PERIODS, yearsIn } from "core/data.js";
import { present, sortedBy, unique } from "core/lists.js";
import { cautionNotes, comparabilityNote, dagger, fixed, listed, marking, marksIn, periodName, span, subtitleOf } from "core/words.js";
import { lineChart } from "figures/charts.js";
import { figure } from "figures/figure.js";
import { intervalColumn, numberColumn, textColumn } from "figures/grid.js";
import { BLUE, GREY } from "figures/paint.js";

export const MAIN_LINE = { colour: BLUE, isMain: true };
export const PARENT_LINE = { colour: GREY, width: 1.5, hasDots: false, hasInterval: false };
export const likePeriods = (period) => PERIODS.filter((each) => yearsIn(each) === yearsIn(period)).reverse();

/** The rows that `read(period)` finds in periods as long as the view's. */
export const overTime = (view, read, value) => present(likePeriods(view.period).map((period) => {
  const row = read(period);
  return row && { ...row, period, value: row[value] };
}));

/** Numbers the runs of rows, which are in order of `period`, that a line may join. */
function segmented(rows) {
  let segment = 0;
  return rows.map((row, index) => {
    const before = rows[index - 1];
    const like = likePeriods(row.period);
    const isAdjacent = before && (yearsIn(row.period) === 1 || like.indexOf(row.period) === like.indexOf(before.period) + 1) && firstYear(row.period) <= lastYear(before.period) + 1;
    if (!isAdjacent || row.break_reason) segment++;
    return { ...row, segment };
  });
}

/** An area's life expectancy in periods as long as the view's. Early estimates carry single years on. */
export function trendOf(view) {
  const rows = builtTables(view).filter((table) => yearsIn(table.period) === yearsIn(view.period))
    .map((table) => ({ ...expectancyOf(table), period: table.period, break_reason: table.break_reason }));
  const early = (yearsIn(view.period) > 1 ? [] : monthlyRows("nowcasts", view))
    .map((row) => ({ ...row, period: `${row.year}`, isEarly: true })).filter((row) => !rows.some(({ period }) => period === row.period));
  return sortedBy([...rows, ...early], (row) => row.period).map((row) => ({ ...row, value: row.ex }));
}

/** Each of `series` has a `name`, a style, and `rows` with a `period`, a `value` and perhaps an interval. */
export function trendFigure({ series, unit, write = fixed, axis = { least: 3 }, notes, ...heading }) {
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
  const broken = rows.filter((row) => row.break_reason);
  const breakNotes = [...d3.group(broken, (row) => row.break_reason)].map(([reason, own]) =>
    `Dotted upright before ${listed(unique(own.map((row) => periodName(row.period))))}: ${reason}. The two sides are not comparable.`);
  const hasGap = shown.some((each) => each.rows.some((row, index) => index && firstYear(row.period) > lastYear(each.rows[index - 1].period) + 1));
  const columns = present(
    textColumn("Period", (row) => periodName(row.period)),
    shown.length > 1 && textColumn("Line", (row) => row.name),
    numberColumn(unit, (row) => row.value, { write, after: (row) => dagger(row) + marks.at(row) }),
    rows.some((row) => row.low != null) && intervalColumn({ write }));
  return figure({
    ...heading, marks, data: { columns, rows },
    graphic: lineChart({ lines, unit, ticks, axis, breaks: unique(broken.map((row) => lastYear(row.period) - 0.5)) }),
    notes: [notes, rows.some((row) => row.isEarly) && `Early estimates: ${listed(unique(rows.filter((row) => row.isEarly).map((row) => row.period)))}.`, hasGap && "A gap in a line is a period with no figure.", breakNotes, comparabilityNote(rows),
      cautionNotes(rows, (row) => `${row.name}, ${periodName(row.period)}`, 2)],
  });
}

/** The place beside its parent. Where combined years make no trend, single years do. */
export function placeTrend(view) {
  const single = builtTables(view).find((table) => yearsIn(table.period) === 1);
  const isAlone = !view.table || trendOf(view).length < 2;
  const drawn = isAlone ? { ...view, period: single?.period } : view;
  const rows = drawn.period ? trendOf(drawn) : [];
  const { parent } = view.area;
  return rows.length > 1 && trendFigure({
    id: "trend", title: "Life expectancy at birth over time", subtitle: subtitleOf(view, "area sex group"), unit: "Years",
    series: present(
      parent && { name: parent.name, rows: trendOf({ ...drawn, area: parent }).filter((row) => row.period >= rows[0].period), ...PARENT_LINE },
      { name: view.area.name, rows, ...MAIN_LINE }),
    notes: rows.some((row) => row.marks.includes("m")) && "Modelled years inform each other, so the line understates sudden change.",
  });
}
