// Recent months: the unfinished year, the last twelve months, and excess deaths.

import { builtTables, lastYear, monthlyRows } from "core/data.js";
import { strong, toned } from "core/dom.js";
import { present, sortedBy, unique } from "core/lists.js";
import { cautionNotes, fixed, listed, marking, monthName, periodName, signed, span, subtitleOf, whole, yearsText } from "core/words.js";
import { lineChart } from "figures/charts.js";
import { figure } from "figures/figure.js";
import { intervalColumn, numberColumn, rangeColumn, textColumn } from "figures/grid.js";
import { BLUE, ORANGE } from "figures/paint.js";

const MONTHS_SHOWN = 60;
const monthNumber = (row) => row.year * 12 + row.month - 1;
const monthText = (row) => `${monthName(row.month, "short")} ${row.year}`;
const monthColumn = (name) => textColumn(name, monthText, { fields: [[name, (row) => `${row.year}-${String(row.month).padStart(2, "0")}`]] });
const completenessColumn = () => numberColumn("Percent of deaths reported", (row) => row.completeness, { isMinor: true });
const LATE_REPORTS = "Recent deaths are reported late, so the latest figures allow for those still to come and will change.";
const projectedNote = (rows) => rows.some((row) => row.is_population_projected) && "The latest population is projected.";
export const nowcastOf = (view) => laterNowcasts(view)[0];

/** Rows by month as points. A missing month ends a segment. */
const monthPoints = (rows, read) => rows.map((row, index) => ({ x: monthNumber(row), segment: monthNumber(row) - index, ...read(row) }));

function monthTicks(rows) {
  const [first, last] = d3.extent(rows, monthNumber);
  const step = last - first > 30 ? 12 : last - first > 8 ? 3 : 1;
  return d3.range(first, last + 1).filter((at) => at % step === 0).map((at) => [at, monthText({ year: Math.floor(at / 12), month: (at % 12) + 1 })]);
}

/** The early estimates of years after the last table's, the latest first. */
const laterNowcasts = (view) => sortedBy(monthlyRows("nowcasts", view), (row) => -row.year)
  .filter((row) => !builtTables(view).some((table) => lastYear(table.period) > row.year));

/** The early estimates that the sentences quote: none for a reader who has gone back to an earlier year. */
export function quotedNowcasts(view) {
  const isLookingBack = view.choices.year && builtTables(view).some((table) => lastYear(table.period) > lastYear(view.period));
  return isLookingBack ? [] : laterNowcasts(view);
}

function nowcastClause(row) {
  const level = [row.through_month < 12 ? `Going by deaths through ${monthName(row.through_month)}, ${row.year} is on course for ` : `The early estimate for ${row.year} is `,
    strong(`${fixed(row.ex)} years`), ` (95% interval ${span(row.low, row.high)})`];
  if (row.change == null) return [level, ". "];
  return [level, ": ", row.change_lower * row.change_upper > 0
    ? toned(`a ${row.change < 0 ? "fall" : "rise"} of ${yearsText(row.change)}`, row.change) : [strong("no clear change"), ` (${signed(row.change)})`], ` on ${row.year - 1}. `];
}

export const nowcastSentence = (view) => quotedNowcasts(view).map(nowcastClause);

export function nowcastTable(view) {
  const rows = d3.sort(monthlyRows("nowcasts", view), (row) => row.year);
  if (!rows.length) return null;
  const marks = marking(rows);
  const { data_as_of: date } = rows.at(-1);
  return figure({
    id: "nowcast", layout: "wide", title: "Early estimate of life expectancy at birth", subtitle: subtitleOf(view, "area sex group"), marks,
    data: { rows, columns: [
      textColumn("Year", (row) => `${row.year}, on deaths through ${monthName(row.through_month)}`),
      numberColumn("Years", (row) => row.ex, { after: marks.at }), intervalColumn(),
      numberColumn("Change on the year before", (row) => row.change, { write: signed }),
      rangeColumn("Its 95% interval", (row) => row.change_lower, (row) => row.change_upper, { write: signed, isMinor: true }),
    ] },
    notes: [present(
      rows.some((row) => row.through_month < 12) && "The intervals allow for the months still to come.",
      date && `Deaths as reported by ${date}.`, projectedNote(rows),
    ).join(" "), cautionNotes(rows, (row) => row.year)],
  });
}

export function rollingFigure(view) {
  const rows = d3.sort(monthlyRows("rolling", view), monthNumber).slice(-MONTHS_SHOWN);
  if (!rows.length) return null;
  const marks = marking(rows);
  const points = monthPoints(rows, (row) => ({
    y: row.ex, low: row.low, high: row.high, tip: `12 months to ${monthText(row)}: ${fixed(row.ex)} (${span(row.low, row.high)})${marks.at(row)}`,
  }));
  return figure({
    id: "rolling", title: "Life expectancy over the latest 12 months", subtitle: subtitleOf(view, "area sex group"), marks,
    graphic: lineChart({ unit: "Years", ticks: monthTicks(rows), axis: { least: 3 }, lines: [{ name: view.area.name, points, colour: BLUE, hasDots: false, endText: fixed(rows.at(-1).ex) + marks.at(rows.at(-1)) }] }),
    data: { rows, columns: [monthColumn("12 months to"), numberColumn("Years", (row) => row.ex, { after: marks.at }), intervalColumn(), completenessColumn()] },
    notes: [present("Each point covers the 12 months that end there.", rows.some((row) => row.completeness < 100) && LATE_REPORTS, projectedNote(rows)).join(" "), cautionNotes(rows, monthText, 2)],
  });
}

const isAsExpected = (row) => row.observed != null && row.low != null && row.low <= row.observed && row.observed <= row.high;

const excessColumns = (marks) => [
  numberColumn("Deaths", (row) => row.observed, { write: whole, after: marks.at }),
  numberColumn("Expected", (row) => row.expected, { write: whole }),
  rangeColumn("Expected range", (row) => row.low, (row) => row.high, { write: whole, isMinor: true }),
  numberColumn("Excess", (row) => row.excess, { write: (value) => signed(value, 0), after: (row) => (isAsExpected(row) ? "*" : "") }),
  numberColumn("Excess, percent", (row) => row.percent, { write: signed }),
];

function excessNotes(rows) {
  return [present(
    `Excess deaths are those above the number expected from the pattern of ${listed(unique(rows.map((row) => periodName(row.baseline))))}.`,
    "Deaths inside the expected range (a 95% interval) are no clear excess or shortfall, and are marked * in a table.",
    rows.some((row) => row.completeness < 100) && LATE_REPORTS,
    rows.some((row) => row.observed == null) && "Small counts are hidden to protect privacy.",
  ).join(" "), cautionNotes(rows, null, 2)];
}

export function excessFigure(view) {
  const rows = d3.sort(monthlyRows("excess", view).filter((row) => row.month), monthNumber).slice(-MONTHS_SHOWN);
  if (!rows.length) return null;
  const marks = marking(rows);
  const tip = (row) => `${monthText(row)}: ${whole(row.observed)} deaths${marks.at(row)}, ${whole(row.expected)} expected (${span(row.low, row.high, whole)})`;
  const lines = [
    { name: "Expected", colour: BLUE, width: 1.5, dash: "5 3", hasDots: false, points: monthPoints(rows.filter((row) => row.expected != null), (row) => ({ y: row.expected, low: row.low, high: row.high })) },
    { name: "Deaths", colour: ORANGE, hasDots: false, points: monthPoints(rows.filter((row) => row.observed != null), (row) => ({ y: row.observed, tip: tip(row) })) },
  ].filter((line) => line.points.length);
  return lines.length > 0 && figure({
    id: "excess-months", title: "Deaths each month, against those expected", subtitle: subtitleOf(view, "area sex group"), marks,
    graphic: lineChart({ unit: "Deaths", ticks: monthTicks(rows), axis: { fromZero: true }, lines }),
    data: { rows, columns: [monthColumn("Month"), ...excessColumns(marks), completenessColumn()] }, notes: excessNotes(rows),
  });
}

/** All ages in each year, and each age in one: the year that the reader chose, or else the latest. */
export function excessTables(view) {
  const years = monthlyRows("excess", view).filter((row) => !row.month);
  const year = years.find((row) => `${row.year}` === view.choices.year)?.year ?? d3.max(years, (row) => row.year);
  const yearName = (row) => `${row.year}${row.through_month < 12 ? `, through ${monthName(row.through_month)}` : ""}`;
  const table = (id, title, rows, first) => rows.length > 0 && figure({
    id, title: title(rows[0]), subtitle: subtitleOf(view, "area sex group"), marks: marking(rows),
    data: { rows, columns: [first, ...excessColumns(marking(rows))] }, notes: excessNotes(rows),
  });
  return [
    table("excess-years", () => "Excess deaths by year", sortedBy(years.filter((row) => row.age_band === "all"), (row) => -row.year), textColumn("Year", yearName)),
    table("excess-ages", (row) => `Excess deaths by age, ${yearName(row)}`,
      sortedBy(years.filter((row) => row.age_band !== "all" && row.year === year), (row) => row.age_band), textColumn("Age", (row) => row.age_band.replace("-", "–"))),
  ];
}
