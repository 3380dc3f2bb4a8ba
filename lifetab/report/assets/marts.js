// Unpacks the embedded marts (see sql/datasets.sql) and looks rows up in them.

async function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const { labels, datasets } = await unpack(document.getElementById("marts").textContent);
const [SEXES, GROUPS, TYPES, MARKS] =
  ["sexes", "groups", "types", "marks"].map((name) => new Map(Object.entries(labels[name])));

/** Rows `from` up to `to` of a dataset, which is stored by column. */
function rowsOf(name, from = 0, to = Object.values(datasets[name])[0].length) {
  const columns = Object.entries(datasets[name]);
  return Array.from({ length: to - from }, (_, offset) => {
    const row = {};
    for (const [column, values] of columns) row[column] = values[from + offset];
    return row;
  });
}

/** The rows of a dataset that belong to a table. Datasets are sorted by table. */
function rowsFor(name, table) {
  if (!table) return [];
  const keys = datasets[name].table;
  const firstFrom = (index) => {
    let [low, high] = [0, keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (keys[middle] < index) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return rowsOf(name, firstFrom(table.index), firstFrom(table.index + 1));
}

const areas = rowsOf("areas").map((area) => ({ ...area, id: `${area.type}:${area.code}`, tables: [] }));
const areaById = new Map(areas.map((area) => [area.id, area]));
const nation = areas.find((area) => area.type === "nation");
const tables = rowsOf("tables");
tables.forEach((table, index) => {
  table.index = index;
  areas[table.area].tables.push(table);
});

/** The planned table, built or not, for the view's keys. The type is always one of the keys. */
function plannedTable({ area, period, sex, group, type }) {
  return area?.tables.find((table) =>
    table.period === period && table.sex === sex && table.group === group && table.type === type);
}

/** The built table for the view, with some of its keys changed. */
function tableAt(view, changes = {}) {
  const table = plannedTable({ ...view, ...changes });
  return table?.is_built ? table : undefined;
}

function expectancyOf(table, age = 0) {
  const row = rowsFor("expectancies", table).find((each) => each.age === age);
  return row && { ...row, marks: table.marks };
}

const rankOf = (table, scope, age = 0) =>
  rowsFor("ranks", table).find((row) => row.age === age && row.rank_scope === scope);

const changeOf = (table, fromPeriod) => rowsFor("changes", table).find((row) => row.from_period === fromPeriod);

const gapOf = (table, comparison) => rowsFor("gaps", table).find((row) => row.comparison === comparison);

const sexGapOf = (view, changes) => gapOf(tableAt(view, { ...changes, sex: "female" }), "sex");

/** The earlier periods that these tables are compared with, the latest first. */
const earlierPeriods = (some) =>
  sortedBy(unique(some.flatMap((table) => rowsFor("changes", table)).map((row) => row.from_period)), String, -1);

const lastYear = (period) => Number(period.slice(-4));
const yearsIn = (period) => lastYear(period) - Number(period.slice(0, 4)) + 1;
const periods = unique(tables.filter((table) => table.is_built).map((table) => table.period))
  .sort((a, b) => lastYear(b) - lastYear(a) || yearsIn(a) - yearsIn(b));

/** The periods as long as the view's, the earliest first: a trend never mixes lengths. */
const likePeriods = (view) => periods.filter((period) => yearsIn(period) === yearsIn(view.period)).reverse();

const groupsOf = (view) => inOrderOf(GROUPS, view.area.tables
  .filter((table) => table.is_built && table.type === view.type).map((table) => table.group));
