// One place on one printed page, made of the parts of its page in the report.

import { builtTables, membersOf } from "core/data.js";
import { byId, el, note } from "core/dom.js";
import { present } from "core/lists.js";
import { viewOf } from "core/view.js";
import { subtitleOf, whole } from "core/words.js";
import { drawGraphics } from "figures/figure.js";
import { excessFigure, rollingFigure } from "figures/months.js";
import { allCauseRates, leadingCauses } from "figures/rates.js";
import { placeTrend } from "figures/trends.js";
import { changeFigures, gapFigures, opening, smallPrint } from "pages/place.js";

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
const sheet = byId("sheet");
const figures = el("div.pair", {}, briefFigures(view));
byId("period").textContent = subtitleOf(view, "period sex group").slice(0, -1);
byId("content").replaceChildren(...present(
  opening(view, 285, members.length > 0 && note(`It is made of ${members.length > 12 ? `${whole(members.length)} places` : members.join("; ")}.`)),
  figures, smallPrint(view)));
drawGraphics(sheet);

// A slightly long page is shrunk. One that would become hard to read loses figures first; no words are cut.
while (sheet.offsetHeight > SHEET_HEIGHT / 0.88 && figures.lastChild) figures.lastChild.remove();
if (figures.children.length % 2) figures.lastChild.classList.add("wide");
drawGraphics(sheet);
sheet.style.zoom = Math.min(1, (SHEET_HEIGHT - 8) / sheet.offsetHeight);
byId("print").addEventListener("click", () => print());
document.body.dataset.ready = "";
