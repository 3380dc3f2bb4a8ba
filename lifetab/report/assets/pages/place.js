// A place's overview. The brief is made of the same parts.

import { areaById, changeOf, comparisonOf, expectancyOf, familyRows, membersOf, SEXES, tableAt } from "core/data.js";
import { cautionNote, el, IS_BRIEF, note, section } from "core/dom.js";
import { present, sortedBy, unique } from "core/lists.js";
import { whyNoAges, whyThisFigure } from "core/reasons.js";
import { setsHolding, setsInside } from "core/sets.js";
import { go, link, toPlace } from "core/view.js";
import { cautionNotes, fixed, inProse, localName, marking, markMeaning, marksIn, periodName, span, subtitleOf, UNROUNDED, whole } from "core/words.js";
import { agesBehind, causesBehind, differenceFigures } from "figures/contributions.js";
import { absent, figure } from "figures/figure.js";
import { textColumn } from "figures/grid.js";
import { indicatorTrend } from "figures/indicators.js";
import { cellsOf, listing, mapFigure, measuresOf, stylesOf } from "figures/measures.js";
import { excessFigure, excessTables, nowcastOf, nowcastTable, rollingFigure } from "figures/months.js";
import { allCauseRates, causeRates, leadingCauses } from "figures/rates.js";
import { placeTrend } from "figures/trends.js";
import { livesFigures } from "pages/lives.js";
import { inequalitySentence, leadOf } from "pages/sentences.js";

function cards(view) {
  const [healthy] = familyRows("healthy_years", view.table);
  const entries = [
    { name: "At age 65", row: expectancyOf(view.table, 65), unit: "more years" },
    ...[...SEXES].filter(([sex]) => sex !== view.sex).reverse().map(([sex, name]) => ({ name: sex === "total" ? name : `${name}s`, row: expectancyOf(tableAt(view, { sex })), unit: "years" })),
    { name: healthy?.prevalence_source === "acs_disability" ? "Free of disability" : "In good health", row: healthy && { ...healthy, marks: view.table.marks }, unit: "years" },
  ].filter(({ row }) => row);
  const marks = marking([view.table, ...entries.map(({ row }) => row)]);
  const cautions = entries.filter(({ row }) => row.caution !== view.table.caution).map(({ name, row }) => ({ name, caution: row.caution }));
  return entries.length > 0 && [
    el("dl.cards", {}, entries.map(({ name, row, unit }) => el("div", {},
      el("dt", {}, name), el("dd", {}, el("b", {}, fixed(row.ex) + marks.at(row)), ` ${unit}`), el("dd.note", {}, `95% interval ${span(row.low, row.high)}`)))),
    marks.at(...entries.map(({ row }) => row)) && note(marks.key),
    cautionNotes(cautions, (row) => row.name).map(cautionNote),
  ];
}

/** What the reader must know of the figure's making, in a few small lines. */
export function smallPrint(view) {
  if (!view.table) return null;
  const { expected_error: error } = expectancyOf(view.table);
  const hasOfficial = ["nation", "state"].includes(view.area.type) && view.group === "all";
  return el("p.note", { id: "why" }, present(
    whyThisFigure(view),
    (view.table.old_age_method ?? "vital") === "vital" ? "Death rates at the oldest ages are not corrected as in the official tables, so it may be about half a year too high."
      : `Death rates at the oldest ages are estimated${hasOfficial ? `: nine times in ten, the official method would give a figure within ${fixed(error, 2)} years of this one` : ", with a correction drawn from the official tables"}.`,
    marksIn([view.table]).filter((letter) => "po".includes(letter)).map(markMeaning),
    UNROUNDED,
  ).join(" "));
}

/** A place with parts shows their values; any other, how it and its peers stand against their parent. */
function placeMap(view, tallest) {
  const { set, area } = view;
  if (!set || !(set.parent === area || set.holds.has(area)) || !view.period) return null;
  const [style] = stylesOf(set);
  const [measure] = measuresOf(view);
  if (!measure || !style || (style === "tiles" && (set.members.length < 2 || set.members.length > (IS_BRIEF ? 9 : 24)))) return null;
  const kind = ((set.holds.has(area) && measure.shows.get("verdict")) || measure.shows.get("value")).kind();
  const cells = cellsOf(view, kind);
  return mapFigure(view, kind, cells, listing(view, kind, cells), {
    id: "place-map", style, tallest, hasOwnTable: true, choose: IS_BRIEF ? null : (place) => go(toPlace(place)),
  });
}

/** The ages and causes behind `row`, the view's difference from `other`. A brief has the cautions in its lead. */
function behind(view, row, { comparison, from, other, isUnclear, ...heading }) {
  const { table } = view;
  const sides = [{ name: `${localName(view.area)}, ${periodName(view.period)}`, caution: table.caution }, { name: other, caution: row.from_caution }];
  return differenceFigures({
    ...heading, ages: agesBehind(table, comparison, from), lists: causesBehind(table, comparison, from),
    whyNoCauses: !IS_BRIEF && (table.type === "modelled" ? "A modelled figure is split by age only, not by cause."
      : "There is no split by cause: that needs deaths by cause and age on both sides, in numbers large enough to publish."),
    notes: [
      isUnclear && `The ${heading.id} as a whole is within its margin of error, and so may its parts be.`,
      ["modelled", "smoothed"].includes(table.type) && "In a small place this pattern comes more from the model than from its own deaths at each age.",
      !IS_BRIEF && cautionNotes(sides, (side) => side.name),
    ],
  });
}

export function gapFigures(view) {
  const row = comparisonOf(view.table);
  if (!row) return [];
  const title = `The gap to ${inProse(row.parent_name)}`;
  const figures = behind(view, row, {
    id: "gap", title, subtitle: subtitleOf(view, "area period sex group"), comparison: "area", other: row.parent_name, isUnclear: row.verdict === "no different",
  });
  return figures.length ? figures : [absent("gap-ages", `${title}, by age`, whyNoAges(view) ?? "Figures by age are withheld for the larger area, to protect privacy.")];
}

export function changeFigures(view) {
  const row = changeOf(view.table, view.from);
  return row ? behind(view, row, {
    id: "change", title: `The change from ${periodName(view.from)} to ${periodName(view.period)}`, subtitle: subtitleOf(view, "area sex group"),
    comparison: "period", from: view.from, other: periodName(view.from), isUnclear: row.is_significant === false,
  }) : [];
}

function memberList(view) {
  const rows = sortedBy(membersOf(view.area), (member) => member.name);
  const known = (member) => areaById.get(`${member.type}:${member.code}`);
  return rows.length > 0 && figure({
    id: "members", title: `The ${whole(rows.length)} ${rows.length > 1 ? "places" : "place"} in ${view.area.name}`,
    data: { rows, columns: [textColumn("Place", (member) => member.name, { href: (member) => known(member) && toPlace(known(member)) }), textColumn("Code", (member) => member.code)] },
  });
}

function placesInside(view) {
  const toMap = (set) => link({ page: "map", set: set.id, year: view.period }, set.name);
  const sets = unique([...setsInside(view.area), ...setsHolding(view.area)]).filter((set) => set.members.length > 1);
  return [
    sets.filter((set) => set.isOrdered).map((set) => inequalitySentence(view, set)),
    sets.length > 0 && el("div.wide", {}, el("p", {}, "See the map and the ranking of:"), el("ul.links", {}, sets.map((set) => el("li", {}, toMap(set))))),
  ];
}

/** The sentences, with `more` under them, beside a map no higher than `tallest`. */
export function opening(view, tallest, more) {
  const map = placeMap(view, tallest);
  return el(`section.opening.${map ? "" : "alone"}`, { id: "summary" },
    el("h2.unseen", {}, "Summary"), el("div.lead", {}, leadOf(view), more), map, view.table && el("div.wide", {}, cards(view)));
}

export function placePage(view) {
  return [
    opening(view, 430, smallPrint(view)),
    section("this-year", nowcastOf(view) ? `${nowcastOf(view).year} so far` : "Month by month", nowcastTable(view), rollingFigure(view), excessFigure(view), excessTables(view)),
    section("over-time", "Over time", placeTrend(view)),
    section("made-of", "What this region is made of", memberList(view)),
    section("behind-gap", "What lies behind the gap", gapFigures(view)),
    section("behind-change", "What lies behind the change", changeFigures(view)),
    view.period && section("deaths", "Death rates and leading causes", allCauseRates(view), indicatorTrend(view, true), leadingCauses(view), causeRates(view)),
    view.table && section("lives", "What would save lives", livesFigures(view)),
    section("further", "Compare places", placesInside(view)),
  ];
}
