// A place's overview. The brief is made of the same pieces.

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
    cautionNotes(cautions, (row) => row.name).map((text) => el("p.note.caution", {}, text)),
  ];
}

/** What the reader must know of the figure's making, in a few small lines. */
function smallPrint(view) {
  const { expected_error: error } = expectancyOf(view.table);
  const hasOfficial = ["nation", "state"].includes(view.area.type) && view.group === "all";
  return present(
    whyThisFigure(view),
    (view.table.old_age_method ?? "vital") === "vital" ? "Death rates at the oldest ages are not corrected as in the official tables, so it may be about half a year too high."
      : `Death rates at the oldest ages are estimated${hasOfficial ? `: nine times in ten, the official method would give a figure within ${fixed(error, 2)} years of this one` : ", with a correction drawn from the official tables"}.`,
    marksIn([view.table]).filter((letter) => "po".includes(letter)).map(markMeaning),
    [view.table.caution, comparisonOf(view.table)?.incomparable_reason, changeOf(view.table, view.from)?.incomparable_reason].some((text) => text?.includes("Census edition")) && EDITION,
    UNROUNDED,
  ).join(" ");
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

/** Why there are ages but no causes. */
function whyNoCauses(view) {
  if (view.table.type === "modelled") return "A modelled figure is split by age only, not by cause.";
  return "There is no split by cause: that needs deaths by cause and age on both sides, in numbers large enough to publish.";
}

const modelledParts = (view) =>
  ["modelled", "smoothed"].includes(view.table.type) && "In a small place this pattern comes more from the model than from its own deaths at each age.";

/** The cautions of both sides of a difference, for a figure that may be saved alone. A brief has them in its lead. */
const pairCautions = (view, otherName, row) => !IS_BRIEF && cautionNotes(
  [{ name: `${localName(view.area)}, ${periodName(view.period)}`, caution: view.table.caution }, { name: otherName, caution: row?.from_caution }], (each) => each.name);

function gapFigures(view) {
  const ages = agesBehind(view.table, "area");
  const comparison = comparisonOf(view.table);
  if (!ages.length) {
    const why = comparison && (whyNoAges(view) ?? "Figures by age are withheld for the larger area, to protect privacy.");
    return why ? [absent("gap-ages", `The gap to ${inProse(comparison.parent_name)}, by age`, why)] : [];
  }
  const [title, subtitle] = [`The gap to ${inProse(ages[0].reference)}`, subtitleOf(view, "area period sex group")];
  const lists = causesBehind(view.table, "area");
  const notes = [comparison?.verdict === "no different" && "The gap as a whole is within its margin of error, and so may its parts be.", modelledParts(view), pairCautions(view, comparison?.parent_name, comparison)];
  return [ageFigure("gap-ages", title, subtitle, ages, [!lists.length && !IS_BRIEF && whyNoCauses(view), notes]), ...causeFigures("gap-causes", title, subtitle, lists, notes)];
}

function changeFigures(view) {
  if (!view.from || !agesBehind(view.table, "period", view.from).length) return [];
  const [title, subtitle] = [`The change from ${periodName(view.from)} to ${periodName(view.period)}`, subtitleOf(view, "area sex group")];
  const lists = causesBehind(view.table, "period", view.from);
  const change = changeOf(view.table, view.from);
  const notes = [change.is_significant === false && "The change as a whole is within its margin of error, and so may its parts be.", modelledParts(view), pairCautions(view, periodName(view.from), change)];
  return [ageFigure("change-ages", title, subtitle, agesBehind(view.table, "period", view.from), [!lists.length && !IS_BRIEF && whyNoCauses(view), notes]),
    ...causeFigures("change-causes", title, subtitle, lists, notes)];
}

function memberList(view) {
  const rows = sortedBy(membersOf(view.area), (member) => member.name);
  const known = (member) => areaById.get(`${member.type}:${member.code}`);
  return rows.length > 0 && figure({
    id: "members", title: `The ${whole(rows.length)} ${rows.length > 1 ? "places" : "place"} in ${view.area.name}`,
    data: { rows, columns: [textColumn("Place", (member) => member.name, { href: (member) => known(member) && toPlace(known(member)) }), textColumn("Code", (member) => member.code)] },
  });
}

/** The gap between the ends of an ordered set, and its slope index, in words. */
function inequalitySentence(view, set) {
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
    cautionNotes([row]).map((text) => el("p.note.caution", {}, text)));
}

function placesInside(view) {
  const toMap = (set) => link({ page: "map", set: set.id, year: view.period }, set.name);
  const sets = unique([...setsInside(view.area), ...setsHolding(view.area)]).filter((set) => set.members.length > 1);
  return [
    sets.filter((set) => set.isOrdered).map((set) => inequalitySentence(view, set)),
    sets.length > 0 && el("div.wide", {}, el("p", {}, "See the map and the ranking of:"), el("ul.links", {}, sets.map((set) => el("li", {}, toMap(set))))),
  ];
}

function placePage(view) {
  const map = placeMap(view, 430);
  return [
    el(`section.opening.${map ? "" : "alone"}`, { id: "summary" },
      el("h2.unseen", {}, "Summary"),
      el("div.lead", {}, leadOf(view), view.table && el("p.note", { id: "why" }, smallPrint(view))),
      map, view.table && el("div.wide", {}, cards(view))),
    section("this-year", nowcastOf(view) ? `${nowcastOf(view).year} so far` : "Month by month", nowcastTable(view), rollingFigure(view), excessFigure(view), excessTables(view)),
    section("over-time", "Over time", placeTrend(view)),
    section("made-of", "What this region is made of", memberList(view)),
    section("behind-gap", "What lies behind the gap", gapFigures(view)),
    section("behind-change", "What lies behind the change", changeFigures(view)),
    view.period && section("deaths", "Death rates and leading causes", allCauseRates(view), rateTrend(view), leadingCauses(view), causeRates(view)),
    section("further", "Compare places", placesInside(view)),
  ];
}
