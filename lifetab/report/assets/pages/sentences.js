// The plain sentences that open a place's page and its brief. Every verdict in them is the marts'.

import {
  builtTables, changeOf, comparisonOf, deathRateOf, expectancyOf, gapChangeOf, LABELS,
  plannedTable, rankOf, rowsOf, tableAt, untestedParent, yearsIn,
} from "core/data.js";
import { cautionNote, el, IS_BRIEF, note, strong, toned } from "core/dom.js";
import { present, unique } from "core/lists.js";
import { nearestFigures, whyNoFigure } from "core/reasons.js";
import { peersOf, setsInside } from "core/sets.js";
import { link, toPlace } from "core/view.js";
import {
  cautionNotes, fixed, groupName, inProse, joined, localName, markNames, marksIn, ordinal,
  periodName, sentence, signed, span, tenths, whole, withinMargin, yearsText,
} from "core/words.js";
import { agesBehind, causesBehind, partsSentence } from "figures/contributions.js";
import { nowcastSentence, quotedNowcasts } from "figures/months.js";
import { STATE_PLACES } from "figures/shapes.js";
import { likePeriods } from "figures/trends.js";

export function whoOf({ sex, group }) {
  const people = { total: "people", male: "males", female: "females" }[sex];
  if (group === "all") return sex === "total" ? "" : ` for ${people}`;
  return ` for ${groupName(group).replace(/^Non-/, "non-")} ${people}`;
}

function onCounts({ marks }) {
  const kinds = present(marks.includes("s") && "synthetic", marks.includes("p") && "provisional");
  return kinds.length ? `, on ${kinds.join(" ")} counts` : "";
}

export function figureSentence(view) {
  const row = expectancyOf(view.table);
  return [
    `Life expectancy at birth${whoOf(view)} in ${inProse(localName(view.area))} was `, strong(`${fixed(row.ex)} years`),
    ` in ${periodName(view.period)}${onCounts(row)}.`,
  ];
}

function certaintySentence(view) {
  const row = expectancyOf(view.table);
  const range = tenths(row.low) === tenths(row.high) ? "Chance moves it by less than 0.1 years"
    : `Allowing for chance, it probably lies between ${fixed(row.low)} and ${fixed(row.high)} (the 95% interval)`;
  return `That is how long a newborn would live, on average, if the death rates of ${yearsIn(view.period) > 1 ? "those years" : "that year"} never changed. ${range}.`;
}

export function gapMovement({ gap, from_gap: before, is_significant: isClear }) {
  if (!isClear) return "not clearly changed";
  return tenths(gap) * tenths(before) < 0 ? "reversed" : Math.abs(gap) > Math.abs(before) ? "widened" : "narrowed";
}

export function gapChangeSentence(view, table, comparison) {
  const row = gapChangeOf(table, comparison, view.from);
  return row && ["The gap has ", strong(gapMovement(row)), ` since ${periodName(view.from)}, when it was ${yearsText(row.from_gap)}`,
    !row.is_significant && tenths(row.gap) * tenths(row.from_gap) < 0 && " the other way", ". "];
}

function parentSentence(view) {
  const row = comparisonOf(view.table);
  if (!row) {
    const other = untestedParent(view);
    return other && `It compares with ${fixed(expectancyOf(other).ex)} years in ${inProse(other.area.name)}.`;
  }
  if (row.verdict && row.margin == null) return `It holds all, or nearly all, of the people of ${inProse(row.parent_name)}, so there is no gap to test.`;
  const parent = `${inProse(row.parent_name)} (${fixed(row.parent_ex)})`;
  if (!row.verdict) return ["It ", strong("cannot be fairly compared"), ` with ${parent}, because ${row.incomparable_reason}.`];
  if (row.verdict === "no different") return ["It is ", strong("not clearly different"), ` from ${parent}: the gap of ${yearsText(row.difference)} ${withinMargin(row)}.`];
  return ["It is ", toned(`${yearsText(row.difference)} ${row.verdict}`, row.difference), ` than in ${parent}. `, gapChangeSentence(view, view.table, "area"),
    partsSentence(agesBehind(view.table, "area"), causesBehind(view.table, "area"), row.difference, "the gap")];
}

function rankSentence(view) {
  const set = peersOf(view.area);
  const rank = set && rankOf(view.table, set.scope);
  if (!(rank?.ranked_count > 1)) return null;
  const hasCapital = set.id === "states" && set.members.some((area) => area.code === "11" && tableAt(view, { area }));
  // A build may hold only some of a state's counties, and "7th of 7 counties in Utah" would then be untrue.
  const isAll = view.area.type === "state" ? set.id === "states" && rank.ranked_count === STATE_PLACES.size : view.area.type === "custom" && rank.ranked_count === set.members.length;
  return ["It ranks ", strong(`${ordinal(rank.rank)} of ${whole(rank.ranked_count)}`), ` ${set.plural}${isAll ? "" : " that have a figure"}${hasCapital ? ", counting D.C." : ""}, where 1st is the longest-lived. `,
    rank.rank_lower === rank.rank_upper ? "That rank is firm." : `Its true rank is probably between ${ordinal(rank.rank_lower)} and ${ordinal(rank.rank_upper)}.`];
}

function changeClause(view, from) {
  const row = changeOf(view.table, from);
  const then = `${periodName(from)} (${fixed(row.from_ex)})`;
  if (row.incomparable_reason) return ["It ", strong("cannot be fairly compared"), ` with ${then}, because ${row.incomparable_reason}. `];
  if (!row.is_significant) return ["There is ", strong("no clear change"), ` since ${then}: the difference of ${yearsText(row.change)} ${withinMargin(row)}. `];
  return ["It ", toned(`${row.change < 0 ? "fell" : "rose"} by ${yearsText(row.change)}`, row.change), ` from ${then}. `,
    partsSentence(agesBehind(view.table, "period", from), causesBehind(view.table, "period", from), row.change, `the ${row.change < 0 ? "fall" : "rise"}`), " "];
}

/** The period to compare with; and unless the reader chose it, the baseline year if that is comparable. */
const quotedPeriods = (view) =>
  unique(present(view.from, !view.choices.from && changeOf(view.table, LABELS.baseline)?.is_significant != null && LABELS.baseline));

function changeSentence(view) {
  if (!view.from) {
    const single = yearsIn(view.period) > 1 && builtTables(view).find((table) => yearsIn(table.period) === 1 && likePeriods(table.period).length > 1);
    return [`There is no earlier ${yearsIn(view.period) > 1 ? "run of years" : "year"} to compare it with`,
      single && !IS_BRIEF && [", but you can ", link({ year: single.period }, "compare single years")], "."];
  }
  return quotedPeriods(view).map((from) => changeClause(view, from));
}

/** What a place with no life expectancy opens with. */
export function withoutFigure(view) {
  const rate = view.period && deathRateOf(view);
  const isWithheld = plannedTable(view)?.reason;
  const inside = setsInside(view.area).length > 0 && !view.area.tables.length && !view.area.series.length;
  const others = IS_BRIEF ? [] : nearestFigures(view);
  const name = inProse(localName(view.area));
  const parent = expectancyOf(untestedParent(view));
  if (inside) return [el("p.headline", {}, `This report has figures for places in ${name}, but none for it as a whole.`), el("p", {}, "Choose one on the map, or search for it by name.")];
  return [
    el("p.headline", {}, `Life expectancy${whoOf(view)} in ${name} is ${isWithheld ? "withheld" : "not available"}${view.period ? ` for ${periodName(view.period)}` : ""}.`),
    el("p", { id: "why-none" }, whyNoFigure(view)),
    rate?.value != null && el("p", {}, "Its age-adjusted death rate was ", strong(`${fixed(rate.value)} per 100,000`),
      ` (95% interval ${span(rate.low, rate.high)})${rate.is_reliable ? "" : ", which is not reliable"}.`),
    parent && el("p", { id: "instead" }, "In ", IS_BRIEF ? inProse(view.area.parent.name) : link(toPlace(view.area.parent), inProse(view.area.parent.name)),
      ` as a whole, life expectancy at birth${whoOf(view)} was `, strong(`${fixed(parent.ex)} years`),
      ` (95% interval ${span(parent.low, parent.high)})${onCounts(parent)}.`),
    others.length > 0 && el("p", {}, "There is a figure for ", joined(others, " and for "), "."),
  ];
}

/** The cautions of every figure that the sentences quote. */
export function leadCautions(view) {
  const comparison = comparisonOf(view.table);
  return cautionNotes([
    view.table && { name: periodName(view.period), caution: view.table.caution },
    comparison && { name: comparison.parent_name, caution: comparison.from_caution },
    { name: view.area.parent?.name, caution: untestedParent(view)?.caution },
    !view.table && { name: "death rate", caution: deathRateOf(view)?.caution },
    quotedPeriods(view).map((from) => ({ name: periodName(from), caution: changeOf(view.table, from)?.from_caution })),
    quotedNowcasts(view).map((row) => ({ name: `early estimate of ${row.year}`, caution: row.caution })),
  ], (row) => row.name, Infinity).map(cautionNote);
}

export function leadOf(view) {
  const point = (id, words) => words && el("li", { id }, words);
  const nowcast = quotedNowcasts(view).length > 0 && el("p.this-year", { id: "so-far" }, nowcastSentence(view));
  if (!view.table) return [nowcast, withoutFigure(view), leadCautions(view)];
  return [
    nowcast,
    el("p.headline", {}, figureSentence(view)),
    el("p", { id: "certainty" }, certaintySentence(view)),
    leadCautions(view),
    el("ul.points", {}, point("against-parent", parentSentence(view)), point("against-before", changeSentence(view)), point("rank", rankSentence(view))),
  ];
}

/** The gap between the ends of an ordered set, and its slope index, in words. */
export function inequalitySentence(view, set) {
  const row = rowsOf("core", "inequality").find((each) =>
    each.grouping === set.grouping && each.period === view.period && each.sex === view.sex && each.group === view.group);
  if (!row) return null;
  return el("div.inequality", {},
    el("p", {}, `Life expectancy is ${fixed(row.first_ex)} years in “${set.members[0].name}” and ${fixed(row.last_ex)} in “${set.members.at(-1).name}”: `,
      toned(`a gap of ${yearsText(row.gap)}`, Math.abs(row.gap) > row.margin ? row.gap : 0),
      row.margin != null && (Math.abs(row.gap) > row.margin ? ` (margin of error ${fixed(row.margin, 2)})` : `, which ${withinMargin(row)}`), "."),
    note(`A line fitted through all the groups moves by ${signed(row.slope)} years from the first person in the order to the last `,
      `(95% interval ${span(row.low, row.high, signed)}): that is the slope index of inequality. Both compare places, not people. `,
      marksIn([row]).length > 0 && sentence(markNames(marksIn([row])))),
    cautionNotes([row]).map(cautionNote));
}
