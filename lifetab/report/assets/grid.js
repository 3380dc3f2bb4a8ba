// Tables of text and numbers, sortable where a column says how.

const ROWS_IN_SIGHT = 21; // a longer table scrolls until the reader opens it out
const ROWS_AT_FIRST = 300;
const gridStates = new Map(); // a table's order outlives a change of selector

/**
 * Each column has a `label` and `show(row)`, and may have `sort(row)`, `isText`, and `over`, a
 * heading shared with its neighbours. The first column heads its row.
 */
function grid(name, columns, rows, { rowClass = () => "", rowKey = () => null } = {}) {
  if (!gridStates.has(name)) gridStates.set(name, { column: null, direction: 1, showsAll: false });
  const state = gridStates.get(name);
  const body = el("tbody");
  const more = el("button.action", { type: "button", onclick: toggleLength });
  const cut = note(`The first ${ROWS_AT_FIRST} of ${rows.length} rows are shown.`);
  const kind = (column) => (column.isText ? "text" : "");
  const headings = columns.map((column, index) =>
    el(`th.${kind(column)}`, { scope: "col" },
      column.sort ? el("button", { type: "button", onclick: () => sortBy(index) }, column.label) : column.label));
  const box = el("div.scroll", { tabindex: 0, role: "region", "aria-label": name },
    el("table", {}, el("thead", {}, sharedHeadings(columns), el("tr", {}, headings)), body));

  function toggleLength() {
    state.showsAll = !state.showsAll;
    fill();
  }

  function sortBy(index) {
    state.direction = state.column === index ? -state.direction : 1;
    state.column = index;
    fill();
  }

  function fill() {
    const key = columns[state.column]?.sort;
    const ordered = key ? sortedBy(rows, key, state.direction) : rows;
    const shown = state.showsAll ? ordered : ordered.slice(0, ROWS_AT_FIRST);
    cut.hidden = shown.length === rows.length;
    more.hidden = rows.length <= ROWS_IN_SIGHT;
    more.textContent = state.showsAll ? "Show fewer rows" : `Show all ${fixed(rows.length, 0)} rows`;
    box.classList.toggle("whole", state.showsAll || more.hidden);
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    if (key) headings[state.column].setAttribute("aria-sort", state.direction > 0 ? "ascending" : "descending");
    body.replaceChildren(...shown.map((row) =>
      el(`tr.${rowClass(row)}`, { "data-key": rowKey(row) }, columns.map((column, index) =>
        el(`${index ? "td" : "th"}.${kind(column)}`, { scope: index ? null : "row" }, column.show(row))))));
  }

  fill();
  return [box, cut, more];
}

function sharedHeadings(columns) {
  if (!columns.some((column) => column.over)) return null;
  return el("tr", {}, [...groupBy(columns, (column) => column.over)].map(([over, under]) =>
    over ? el("th", { colspan: under.length, scope: "colgroup" }, over) : el("td", { colspan: under.length })));
}

const textColumn = (label, show) => ({ label, show, sort: show, isText: true });
