// Tables on screen. A column has a `label` and `text(row)`. It may have `sort(row)`, `href(row)`,
// `isText`, `isMinor` (left out on a phone) and `fields`, the labels and values that a CSV file gets.

import { button, el } from "core/dom.js";
import { sortedBy } from "core/lists.js";
import { addressOf, chosen } from "core/view.js";
import { fixed, MISSING, span, whole } from "core/words.js";

const ROWS_IN_SIGHT = 24; // a longer table scrolls until the reader opens it out
const PAGE_ROWS = 120;

export const textColumn = (label, text, more = {}) => ({ label, text, sort: text, isText: true, ...more });
const bare = (text) => (text === MISSING ? null : { number: text.replace("−", "-").replace(/[+,]/g, "") });

export function numberColumn(label, value, { write = fixed, after = () => "", ...more } = {}) {
  return { label, sort: value, text: (row) => write(value(row)) + after(row), fields: [[label, (row) => bare(write(value(row)))]], ...more };
}

export function rangeColumn(label, low, high, { write = fixed, ...more } = {}) {
  const fields = [[`${label}, from`, (row) => bare(write(low(row)))], [`${label}, to`, (row) => bare(write(high(row)))]];
  return { label, sort: low, text: (row) => span(low(row), high(row), write), fields, ...more };
}

export const intervalColumn = (more) => rangeColumn("95% interval", (row) => row.low, (row) => row.high, more);

/**
 * The first column heads its row. A table with `onSort` can be sorted, and opens at its chosen row.
 * Its links are one stop of the Tab key, and the arrow keys move among them.
 */
export function grid(name, { columns, rows, key = () => null, look = () => "", sort, onSort }) {
  let [column, direction] = [Math.abs(sort) - 1, Math.sign(sort)];
  let [ordered, page, showsAll] = [rows, 0, false];
  const kind = (each) => `${each.isText ? "text" : ""}.${each.isMinor ? "minor" : ""}`;
  const headings = columns.map((each, index) => el(`th.${kind(each)}`, { scope: "col" },
    onSort && each.sort ? el("button", { type: "button", onclick: () => sortBy(index) }, each.label) : each.label));
  const body = el("tbody", { onkeydown: moveAmongLinks });
  const scroller = el("div.scroll", { tabindex: 0, role: "group", "aria-label": name }, el("table", {}, el("thead", {}, el("tr", {}, headings)), body));
  const position = el("span", { role: "status" });
  const [back, forward] = [["Previous", -1], ["Next", 1]].map(([label, step]) => button(label, () => {
    page = Math.max(0, Math.min(page + step, Math.ceil(rows.length / PAGE_ROWS) - 1));
    fill();
    scroller.scrollTop = 0;
  }));
  const more = button("", () => {
    showsAll = !showsAll;
    fill();
  });

  function order() {
    const by = columns[column]?.sort;
    ordered = by ? sortedBy(rows, by, direction) : rows;
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    if (by) headings[column].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  }

  function sortBy(index) {
    [column, direction, page] = [index, column === index ? -direction : 1, 0];
    onSort((column + 1) * direction);
    order();
    fill();
    scroller.scrollTop = 0;
  }

  function fill() {
    const isPaged = !showsAll && rows.length > PAGE_ROWS;
    const shown = isPaged ? ordered.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS) : ordered;
    const choices = chosen();
    position.textContent = isPaged ? `Rows ${span(page * PAGE_ROWS + 1, page * PAGE_ROWS + shown.length, whole)}` : "";
    back.hidden = forward.hidden = position.hidden = !isPaged;
    more.textContent = showsAll ? "Show fewer rows" : `Show all ${whole(rows.length)} rows`;
    scroller.classList.toggle("long", !showsAll && rows.length > ROWS_IN_SIGHT);
    body.replaceChildren(...shown.map((row) => el(`tr.${look(row)}`, { "data-key": key(row) }, columns.map((each, index) =>
      el(`${index ? "td" : "th"}.${kind(each)}`, { scope: index ? null : "row" },
        each.href?.(row) ? el("a", { href: addressOf(each.href(row), choices), tabindex: -1 }, each.text(row)) : each.text(row))))));
    (body.querySelector(".chosen a") ?? body.querySelector("a"))?.removeAttribute("tabindex");
  }

  function moveAmongLinks(event) {
    const links = [...body.querySelectorAll("a")];
    const next = links[links.indexOf(event.target) + { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (!next) return;
    event.preventDefault();
    event.target.tabIndex = -1;
    next.removeAttribute("tabindex");
    next.focus();
  }

  order();
  page = Math.floor(Math.max(0, ordered.findIndex((row) => look(row) === "chosen")) / PAGE_ROWS);
  fill();
  return [scroller, rows.length > ROWS_IN_SIGHT && el("div.paging", {}, position, back, forward, more)];
}

export function scrollToChosen(root) {
  for (const row of root.querySelectorAll(".long .chosen")) {
    const scroller = row.closest(".long");
    scroller.scrollTop = row.offsetTop - (scroller.clientHeight - row.offsetHeight) / 2;
  }
}
