// One place on one printed page, made of the pieces of its page in the report.

const SHEET_HEIGHT = 960; // pixels: what both Letter and A4 hold inside the margins of brief.css

/** The most suitable period that ends in the year asked for. */
function briefPeriod({ area, ...view }) {
  const { year } = document.body.dataset;
  return year && [...builtTables({ area, ...view }).map((table) => table.period), ...view.periods].find((period) => period.endsWith(year));
}

/** The figures that say most, in the order in which they give way if the page is full. */
function briefFigures(view) {
  const [gapAges, gapCauses] = gapFigures(view);
  const [changeAges, changeCauses] = changeFigures(view);
  const rates = view.period ? [leadingCauses(view, 6), allCauseRates(view)] : [];
  return present(placeTrend(view), gapAges, rates[0], gapCauses, changeCauses, rates[1], changeAges, rollingFigure(view), excessFigure(view))
    .filter((node) => node.matches("figure")).slice(0, 4);
}

const latest = await viewOf({});
const view = briefPeriod(latest) ? await viewOf({ year: briefPeriod(latest) }) : latest;
const members = membersOf(view.area).map((member) => member.name);
const map = placeMap(view, 285);
const sheet = byId("sheet");
const figures = el("div.pair", {}, briefFigures(view));
byId("period").textContent = subtitleOf(view, "period sex group").slice(0, -1);
byId("content").replaceChildren(...present(
  el(`section.opening.${map ? "" : "alone"}`, { id: "summary" }, el("h2.unseen", {}, "Summary"),
    el("div.lead", {}, leadOf(view), members.length > 0 && note(`It is made of ${members.length > 12 ? `${whole(members.length)} places` : members.join("; ")}.`)),
    map, view.table && el("div.wide", {}, cards(view))),
  figures,
  view.table && el("p.note", { id: "why" }, smallPrint(view))));
drawGraphics(sheet);

// A slightly long page is shrunk. One that would become hard to read loses figures first; no words are cut.
while (sheet.offsetHeight > SHEET_HEIGHT / 0.88 && figures.lastChild) figures.lastChild.remove();
if (figures.children.length % 2) figures.lastChild.classList.add("wide");
drawGraphics(sheet);
sheet.style.zoom = Math.min(1, (SHEET_HEIGHT - 8) / sheet.offsetHeight);
byId("print").addEventListener("click", () => print());
document.body.dataset.ready = "";
