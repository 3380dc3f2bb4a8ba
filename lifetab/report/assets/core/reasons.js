// Why a figure is missing and what would give one, and why the figure shown was chosen.

import { areas, builtTables, lastYear, membersOf, plannedTable, tableAt, untestedParent, yearsIn } from "core/data.js";
import { present } from "core/lists.js";
import { link, toPlace } from "core/view.js";
import { periodName, sentence } from "core/words.js";

// By `coverage.reason_code`, which an output of an earlier release lacks.
const REMEDIES = {
  too_few: "Combining more years, or joining it with neighbouring areas, would give it enough people and deaths for a figure.",
  other_counties: "It would have a figure with deaths and population for the same boundaries.",
  partial_year: "It will have a figure once the deaths of the whole year are in.",
  missing_input: "It would have a figure if its deaths and population were supplied for every age group.",
  implausible: "It would have a figure once its counts have been checked and corrected.",
};

/** Why the view's area has no figure, and what would give it one. */
export function whyNoFigure(view) {
  const table = plannedTable(view);
  if (!table?.reason) return "A figure needs deaths from all causes and population, by age, for this place and period. They were not supplied.";
  return present(sentence(table.reason), REMEDIES[table.reason_code]).join(" ");
}

/** Links to the nearest views that do have a figure. */
export function nearestFigures(view) {
  const [other] = builtTables(view);
  const [both] = view.sex === "total" ? [] : builtTables({ ...view, sex: "total" });
  const [everyone] = view.group === "all" ? [] : builtTables({ ...view, group: "all" });
  const regions = areas.filter((area) => area.series.length && membersOf(area).some((member) => `${member.type}:${member.code}` === view.area.id));
  return present(
    other && link({ year: other.period, from: null }, periodName(other.period)),
    both && link({ sex: null, year: both.period }, "both sexes together"),
    everyone && link({ group: null, year: everyone.period }, "all groups together"),
    present(regions.slice(0, 2), !untestedParent(view) && view.area.parent).filter((area) => area.series.length).map((area) => link(toPlace(area), area.name)));
}

/** Why the view has no rows by age; nothing if it has them. */
export function whyNoAges(view) {
  const table = tableAt(view);
  if (!table) return whyNoFigure(view);
  if (table.is_restricted) return "Figures by age are withheld to protect privacy: some ages have very few deaths. Combining years or areas may release them.";
  if (!table.has_ages) return "Figures by age are left out to keep this file small. A report made for this place or year has them.";
  return undefined;
}

/** How the figure was made, and why this period was chosen for the reader. */
export function whyThisFigure(view) {
  const { table, period, choices } = view;
  const hasShorter = view.periods.some((each) => lastYear(each) === lastYear(period) && yearsIn(each) < yearsIn(period));
  const later = view.periods.filter((each) => lastYear(each) > lastYear(period));
  return present(
    table.type === "modelled"
      ? "This is a modelled estimate, because the place's own counts are too few, or lack some ages, for a steady figure. The model also draws on the larger area and on similar places."
      : `This figure rests on ${table.is_precise ? "the place's own deaths, which are enough for a steady result" : "few deaths, so its interval is wide"}.`,
    yearsIn(period) > 1 && `It combines ${yearsIn(period)} years${hasShorter && !choices.year ? ", because one year alone has too few deaths" : ""}.`,
    !choices.year && later.length > 0 && `There is no full figure for ${periodName(later[0])}.`,
  ).join(" ");
}
