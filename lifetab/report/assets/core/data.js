// Unpacks the embedded marts (see sql/tables.sql and sql/series.sql) and looks rows up in them.

import { present, remembered, sortedBy, unique } from "core/lists.js";

const packed = new Map([...document.querySelectorAll("script[data-part]")].map((node) => [node.dataset.part, node]));
const parts = new Map();

const unpack = remembered(async (name) => {
  const text = atob(packed.get(name).textContent);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  parts.set(name, await new Response(stream).json());
});

export const load = (...names) => Promise.all(present(names).filter((name) => packed.has(name)).map(unpack));

await load("labels", "core", "outlines");
export const [LABELS, OUTLINES] = ["labels", "outlines"].map((name) => parts.get(name));
export const [SEXES, GROUPS, MARKS, PAGES, SHORT_CAUSES] =
  ["sexes", "groups", "marks", "pages", "causes"].map((name) => new Map(Object.entries(LABELS[name])));

/** The rows of a dataset in a part: all of them, or those of one owner, by which they are sorted. */
export function rowsOf(part, name, owner) {
  const dataset = packed.has(part) && parts.get(part)[name];
  if (!dataset) return [];
  const columns = Object.entries(dataset);
  const [[, first]] = columns;
  const [from, to] = owner == null ? [0, (first.codes ?? first).length]
    : [d3.bisectLeft(dataset.owner, owner), d3.bisectRight(dataset.owner, owner)];
  const rows = [];
  for (let index = from; index < to; index++) {
    const row = {};
    for (const [column, values] of columns) row[column] = values.texts ? values.texts[values.codes[index]] ?? null : values[index];
    rows.push(row);
  }
  return rows;
}

export const lastYear = (period) => Number(period.slice(-4));
export const firstYear = (period) => Number(period.slice(0, 4));
export const yearsIn = (period) => lastYear(period) - firstYear(period) + 1;
export const latestFirst = (some) => unique(present(some)).sort((a, b) => lastYear(b) - lastYear(a) || yearsIn(a) - yearsIn(b));

// An area has its planned `tables`, built or not, and the `series` that have any figure.
export const areas = rowsOf("core", "areas").map((area, index) =>
  ({ ...area, index, id: `${area.type}:${area.code}`, tables: [], series: [] }));
export const areaById = new Map(areas.map((area) => [area.id, area]));
export const nation = areas.find((area) => area.type === "nation");
for (const area of areas) area.parent = areaById.get(area.parent_id);
export const tables = rowsOf("core", "tables");
tables.forEach((table, index) => {
  table.index = index;
  table.area = areas[table.area];
  table.area.tables.push(table);
  if (table.is_built) table.area.series.push(table);
});
for (const series of rowsOf("core", "series")) areas[series.area].series.push(series);
export const PERIODS = latestFirst(areas.flatMap((area) => area.series.map((series) => series.period)));

/** Each indicator and cause of the mart, with the part that holds its rows. A link names the age-adjusted rate `rate`. */
export const INDICATORS = rowsOf("core", "measures").map((row) => ({ ...row, id: row.indicator.replace("age_adjusted_", "") }));
export const familyPart = (area) => `family ${area.family}`;
export const detailPart = (area, period) => `detail ${area.family} ${period}`;
export const changesPart = (period) => `changes ${period}`;

// A map asks for the same rows of thousands of tables again and again.
const coreLookup = remembered((name) => remembered((table) => rowsOf("core", name, table.index)));
const coreRows = (name, table) => (table ? coreLookup(name)(table) : []);
export const familyRows = (name, table) => (table ? rowsOf(familyPart(table.area), name, table.index) : []);
export const detailRows = (name, table) => (table ? rowsOf(detailPart(table.area, table.period), name, table.index) : []);
export const changesTo = (table) => (table ? rowsOf(changesPart(table.period), "changes", table.index) : []);

/** The rows of the view's area, sex and group in a dataset that needs no life table. */
export const seriesRows = (part, name, { area, sex, group }) =>
  rowsOf(part, name, area.index).filter((row) => row.sex === sex && row.group === group);
export const monthlyRows = (name, view) => seriesRows(familyPart(view.area), name, view);

/** The one table, built or not, for the view's keys. */
export const plannedTable = ({ area, period, sex, group }) =>
  area?.tables.find((table) => table.period === period && table.sex === sex && table.group === group);

/** The built table for the view, with some of its keys changed. */
export function tableAt(view, changes = {}) {
  const table = plannedTable({ ...view, ...changes });
  return table?.is_built ? table : undefined;
}

/** An area's built tables for a sex and group, the most suitable first. */
export const builtTables = ({ area, sex, group }) =>
  sortedBy(area.tables.filter((table) => table.is_built && table.sex === sex && table.group === group), (table) => table.preference);

export function expectancyOf(table, age = 0) {
  const row = coreRows("expectancies", table).find((each) => each.age === age);
  return row && { ...row, marks: table.marks, caution: table.caution };
}

export const rankOf = (table, scope, age = 0) => coreRows("ranks", table).find((row) => row.age === age && row.rank_scope === scope);
export const comparisonOf = (table, age = 0) => coreRows("comparisons", table).find((row) => row.age === age);
export const changeOf = (table, fromPeriod) => changesTo(table).find((row) => row.from_period === fromPeriod);
export const gapChangeOf = (table, comparison, fromPeriod) => table
  && rowsOf(changesPart(table.period), "gap_changes", table.index).find((row) => row.comparison === comparison && row.from_period === fromPeriod);
export const gapOf = (table, comparison) => coreRows("gaps", table).find((row) => row.comparison === comparison);
export const sexGapOf = (view, changes) => gapOf(tableAt(view, { ...changes, sex: "female" }), "sex");
export const deathRateOf = (view) => seriesRows("core", "rates", view).find((row) => row.period === view.period);
export const indicatorRows = (view) => seriesRows(view.indicator?.source, "indicators", view);
export const membersOf = (area) => rowsOf("core", "members", area.index);

/** The parent's table, where the marts have no verdict or the place has no figure. */
export const untestedParent = (view) => (comparisonOf(view.table) ? undefined : tableAt(view, { area: view.area.parent }));
