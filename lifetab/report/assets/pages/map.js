// A set of places on a map, with the table that goes with it.

import { el, section } from "core/dom.js";
import { whyNoFigure } from "core/reasons.js";
import { SETS } from "core/sets.js";
import { addressOf, go, link, toPlace } from "core/view.js";
import { capitalised, cautionNotes, comparabilityNote, inProse, localName, periodName, sentence, subtitleOf, whole } from "core/words.js";
import { chooser, figure } from "figures/figure.js";
import { textColumn } from "figures/grid.js";
import { causeChooser, indicatorTrend } from "figures/indicators.js";
import { cellOf, cellsOf, listing, mapFigure, measuresOf, placeColumn, stylesOf } from "figures/measures.js";
import { figureSentence, inequalitySentence } from "pages/sentences.js";

/** A row of choices of which one is on. They are links, so each has an address. */
function switcher(key, name, options, value) {
  return options.length > 1 && el("div.chooser", { role: "group", "aria-label": name }, el("span", { "aria-hidden": true }, name),
    el("div.switch", {}, options.map(([each, text]) =>
      el("a", { id: `${key}-${each}`, href: addressOf({ [key]: each, sort: null }), "aria-current": each === value ? "true" : null }, text))));
}

function selectedPlace(view, kind) {
  const { area, set } = view;
  const cell = (set.holds.has(area) || (view.choices.place && kind.read(area))) && cellOf(view, kind, area);
  const words = cell ? [sentence(cell.tip), " ", cell.caution && `Caution: ${cell.caution} `] : view.choices.place && view.table && [figureSentence(view), " "];
  return el("p.selected", { id: "selected" }, words
    ? [words, link(toPlace(area), `Open the page of ${inProse(localName(area))}`)]
    : "Choose a place on the map to find it in the table. With a keyboard, use the arrow keys and Enter.");
}

function missingPlaces(view, cells) {
  const rows = cells.filter((cell) => cell.value == null);
  return rows.length > 0 && figure({
    id: "no-figure", layout: "wide", title: "Places with no figure", subtitle: subtitleOf(view, "set period sex group"),
    data: { rows, columns: [placeColumn(view), textColumn("Why, and what would give one", (cell) => cell.why)], key: ({ area }) => area.id, look: ({ area }) => (area === view.area ? "chosen" : "") },
  });
}

export function mapPage(view) {
  const { set, choices } = view;
  if (!set) return [el("p.lead", {}, "This report has one place only, so there is nothing to map or rank.")];
  const setChooser = chooser("set", "Places", SETS.map((each) => [each.id, each.name]), set.id, (id) => go({ set: id, sort: null }));
  const measures = measuresOf(view);
  const measure = measures.find((each) => each.id === choices.measure) ?? measures[0];
  if (!measure) {
    return [el("div.toolbar", {}, setChooser), section("ranking-section", "No place here has a figure for this selection",
      missingPlaces(view, set.members.map((area) => ({ area, why: whyNoFigure({ ...view, area }) }))))];
  }
  const show = measure.shows.get(choices.show) ?? measure.shows.get("value");
  const styles = stylesOf(set);
  const style = styles.includes(choices.style) ? choices.style : styles[0];
  const kind = show.kind();
  const cells = cellsOf(view, kind);
  const list = listing(view, kind, cells);
  const { marks, data } = list;
  const choose = (area) => go({ place: area.id, set: set.id, year: view.period });
  const onSort = (sort) => history.replaceState(null, "", addressOf({ sort }));
  return [
    el("div.toolbar", {}, setChooser,
      chooser("measure", "Measure", measures.map((each) => [each.id, each.name]), measure.id, (id) => go({ measure: id, sort: null })),
      measure.isIndicator && causeChooser(view),
      switcher("show", "Show", [...measure.shows.values()].map((each) => [each.id, each.name]), show.id),
      switcher("style", "As", styles.map((each) => [each, capitalised(each)]), style)),
    choices.show === "change" && show.id !== "change" && el("p.notice", {}, measure.id === "birth"
      ? `There is no period before ${periodName(view.period)} to compare it with, so this shows the values.` : "Change is given for life expectancy at birth only."),
    el("section", { id: "map-section" }, el("h2.unseen", {}, "Map and table"),
      style ? mapFigure(view, kind, cells, list, { id: "map", style, choose, tallest: Math.max(420, Math.min(660, innerHeight - 150)), hasOwnTable: true })
        : el("p.notice", {}, `These ${whole(cells.length)} places have no outlines in this report and are too many for tiles. The table lists them all.`),
      selectedPlace(view, kind),
      measure.isIndicator && indicatorTrend(view),
      set.isOrdered && inequalitySentence(view, set),
      figure({
        id: "ranking", title: kind.tableTitle, subtitle: subtitleOf(view, kind.keys), marks, data: { ...data, sort: Number(choices.sort), onSort },
        notes: [kind.tableNote, comparabilityNote(data.rows), cautionNotes(data.rows, (cell) => cell.area.name)],
      }),
      missingPlaces(view, cells)),
  ];
}
