// Draws the view that the address holds, and draws it again whenever the address changes.

import { areas, firstYear, GROUPS, lastYear, PAGES, SEXES, tables, yearsIn } from "core/data.js";
import { byId, el } from "core/dom.js";
import { inOrderOf, present, unique } from "core/lists.js";
import { SETS } from "core/sets.js";
import { addressOf, chosen, go, link, toPlace, viewOf } from "core/view.js";
import { groupName, joined, periodName } from "core/words.js";
import { chooser, drawGraphics } from "figures/figure.js";
import { scrollToChosen } from "figures/grid.js";
import { showTip } from "figures/map.js";
import { hasOutlines, outlinesOf } from "figures/shapes.js";
import { aboutPage } from "pages/about.js";
import { gapsPage } from "pages/gaps.js";
import { mapPage } from "pages/map.js";
import { placePage } from "pages/place.js";
import { tablesPage } from "pages/tables.js";
import { startSearch } from "search.js";

const PAGE_PARTS = { place: placePage, map: mapPage, gaps: gapsPage, tables: tablesPage, about: aboutPage };
const ALL_GROUPS = inOrderOf(GROUPS, areas.flatMap((area) => area.series.map((series) => series.group)));
const PROVISIONAL = new Set(tables.filter((table) => table.is_built && table.marks.includes("p")).map((table) => `${table.area.id} ${table.period}`));
const HAS_TABLES = tables.some((table) => table.is_built);
const HAS_PAGE = { map: SETS.length > 0, gaps: HAS_TABLES, tables: HAS_TABLES };
let shown;

function selectors(view) {
  const yearName = (period) => periodName(period) + (PROVISIONAL.has(`${view.area.id} ${period}`) ? " (provisional)" : "");
  const groups = unique([...ALL_GROUPS, ...view.groups]).map((group) =>
    (view.groups.includes(group) ? [group, groupName(group)] : [group, `${groupName(group)} (none here)`, true]));
  const keepsFrom = (year) => view.choices.from && lastYear(view.choices.from) < firstYear(year) && (yearsIn(year) > 1) === (yearsIn(view.choices.from) > 1);
  return present(
    chooser("year", "Year", view.periods.map((period) => [period, yearName(period)]), view.period, (year) => go({ year, from: keepsFrom(year) ? view.choices.from : null })),
    view.page !== "tables" && chooser("from", "Compared with", view.earlier.map((period) => [period, periodName(period)]), view.from, (from) => go({ from, year: view.period })),
    chooser("sex", "Sex", view.sexes.map((sex) => [sex, SEXES.get(sex)]), view.sex),
    chooser("group", "Group", groups, view.group));
}

function heading(view) {
  const holders = [];
  for (let area = view.area.parent; area && !holders.includes(area); area = area.parent) holders.unshift(area);
  const title = { map: view.set?.name, about: "About these figures" }[view.page] ?? view.area.name;
  document.title = `${title}: life expectancy${byId("synthetic") ? " (synthetic data)" : ""}`;
  return present(
    !["about", "map"].includes(view.page) && holders.length > 0
      && el("nav.trail", { "aria-label": "Larger areas" }, joined(holders.map((area) => link(toPlace(area), area.name)), " › ")),
    el("h1", { tabindex: -1 }, title),
    el("nav.tabs", { "aria-label": "Pages" }, [...PAGES].filter(([page]) => HAS_PAGE[page] ?? true).map(([page, name]) => el("a", {
      id: `page-${page}`, "aria-current": page === view.page ? "page" : null, href: addressOf({ page: page === "place" ? null : page, sort: null }),
    }, name))));
}

async function render() {
  const address = location.hash;
  const view = await viewOf(chosen());
  if (address !== location.hash) return; // the reader has moved on
  const focused = document.activeElement.id;
  const content = byId("content");
  content.style.minHeight = `${content.offsetHeight}px`; // or the page would jump while it is empty
  byId("selectors").replaceChildren(...(view.page === "about" ? [] : selectors(view)));
  byId("heading").replaceChildren(...heading(view));
  content.replaceChildren(...present(view.notices.map((words) => el("p.notice", {}, words)), PAGE_PARTS[view.page](view)));
  byId("skip-table").hidden = !content.querySelector(".scroll:not(details *)");
  showTip();
  scrollToChosen(content); // before the graphics, which are slow to lay out
  drawGraphics(content);
  content.style.minHeight = "";

  const isElsewhere = shown && (shown.page !== view.page || (shown.area !== view.area && view.page !== "map"));
  if (isElsewhere) scrollTo(0, 0);
  if (shown && shown.area !== view.area) content.querySelector(".headline, #selected")?.scrollIntoView({ block: "nearest" });
  if (shown) {
    const kept = focused && (!isElsewhere || focused.startsWith("page-")) && byId(focused);
    (kept || document.querySelector("h1")).focus({ preventScroll: true });
    byId("status").textContent = content.querySelector(".headline, #selected")?.textContent ?? document.title;
  }
  shown = view;
  document.body.dataset.ready = address;
}

/** The maps of the whole nation take longest to lay out, so that is done while the reader reads. */
function prepareMaps([set, ...others] = SETS.filter((each) => each.scope === "nation" && hasOutlines(each))) {
  if (!set) return;
  setTimeout(() => {
    outlinesOf(set);
    prepareMaps(others);
  }, 100);
}

/** On the map, a place is found in its set; elsewhere the page stays and the place changes. */
function openPlace(area) {
  if (shown.page === "map") go({ place: area.id, set: shown.set?.holds.has(area) ? shown.set.id : null });
  else go({ ...toPlace(area), page: ["gaps", "tables"].includes(shown.page) ? shown.page : null });
}

byId("skip").addEventListener("click", () => document.querySelector("h1").focus());
byId("skip-table").addEventListener("click", () => byId("content").querySelector(".scroll").focus());
for (const type of ["pointerover", "pointerdown"]) addEventListener(type, ({ target }) => showTip(target.closest?.("[data-tip], .map [data-key]")));
addEventListener("keydown", ({ key }) => key === "Escape" && showTip());
addEventListener("hashchange", render);
addEventListener("resize", () => requestAnimationFrame(() => drawGraphics(byId("content"))));
await render();
startSearch(openPlace);
prepareMaps();
