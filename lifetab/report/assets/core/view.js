// The address holds what the reader chose. The view is that, with the rest filled in sensibly.

import {
  areaById, areas, builtTables, changesPart, changesTo, comparisonOf, detailPart, familyPart,
  GROUPS, INDICATORS, latestFirst, load, nation, PAGES, SEXES, tableAt,
} from "core/data.js";
import { el } from "core/dom.js";
import { inOrderOf, present, unique } from "core/lists.js";
import { SETS, setTables, usualSet } from "core/sets.js";
import { groupName, inProse, periodName } from "core/words.js";

const KEYS = ["page", "place", "year", "from", "sex", "group", "set", "measure", "cause", "show", "against", "style", "ages", "sort"];

export function chosen() {
  const address = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries(KEYS.filter((key) => address.get(key)).map((key) => [key, address.get(key)]));
}

export function addressOf(changes, choices = chosen()) {
  const all = { ...choices, ...changes };
  const pairs = KEYS.filter((key) => all[key]).map((key) => `${key}=${encodeURIComponent(all[key]).replaceAll("%3A", ":")}`);
  return `#${pairs.join("&")}`;
}

export const go = (changes) => { location.hash = addressOf(changes); };
export const link = (changes, ...text) => el("a", { href: addressOf(changes) }, text);

/** A place's own page. The years, sex and group go along; the map starts afresh. */
export const toPlace = (area) => ({ place: area.id, page: null, set: null, measure: null, cause: null, show: null, sort: null });

const HOME = areas.find((area) => area.is_named)
  ?? ["nation", "state"].map((type) => areas.filter((area) => area.type === type && area.series.length)).find((some) => some.length === 1)?.[0]
  ?? (SETS[0]?.members.length > 1 ? SETS[0].parent : null)
  ?? areas.find((area) => area.series.length) ?? areas[0];

/** The choice if it is among the values. If not, the first of them, and a notice that says so. */
function settle(view, choice, values, explain) {
  if (values.includes(choice)) return choice;
  if (choice && values.length) view.notices.push(explain(values[0]));
  return values[0];
}

function groupNotice(view, group, shown) {
  const has = (area) => area.series.some((series) => series.group === group);
  const other = [view.area.parent, nation, ...areas].find((area) => area && has(area));
  return [
    `There are no figures for the ${groupName(group)} population of ${inProse(view.area.name)}, so this shows ${shown === "all" ? "everyone" : groupName(shown)}. `,
    other && link({ ...toPlace(other), year: null, from: null }, `See ${inProse(other.name)}, which has them`), other && ".",
  ];
}

export async function viewOf(choices) {
  const view = { choices, notices: [], page: PAGES.has(choices.page) ? choices.page : "place" };
  const area = view.area = areaById.get(choices.place) ?? HOME;
  if (choices.place && area.id !== choices.place) view.notices.push("The place in this link is not in this report.");
  const isMap = view.page === "map";
  view.set = (isMap && SETS.find((set) => set.id === choices.set)) || usualSet(area);

  // A place with no counts of its own, such as the state of a build of counties, goes by its parts.
  const scope = isMap || !(area.tables.length || area.series.length) ? [area, ...view.set?.members ?? []] : [area];
  const published = scope.flatMap((each) => each.series);
  const planned = [...published, ...scope.flatMap((each) => each.tables)];
  view.groups = inOrderOf(GROUPS, planned.map((each) => each.group));
  view.group = settle(view, choices.group, view.groups, (shown) => groupNotice(view, choices.group, shown)) ?? "all";
  view.sexes = inOrderOf(SEXES, planned.filter((each) => each.group === view.group).map((each) => each.sex));
  view.sex = settle(view, choices.sex, view.sexes, () => "There are no figures here for the sex that was chosen.") ?? "total";

  const periodsOf = (some) => latestFirst(some.filter((each) => each.sex === view.sex && each.group === view.group).map((each) => each.period));
  const own = builtTables(view);
  const mapped = isMap ? periodsOf(view.set?.members.flatMap((each) => each.series) ?? []) : [];
  const suitable = own.map((table) => table.period).filter((period) => !mapped.length || mapped.includes(period));
  view.periods = periodsOf(planned);
  view.period = settle(view, choices.year, unique([...suitable, ...mapped, ...periodsOf(published), ...view.periods]),
    (shown) => `There is no full figure here for ${periodName(choices.year)}, so this shows ${periodName(shown)}.`);

  const inView = isMap ? setTables(view) : own.filter((table) => table.period === view.period);
  await load(changesPart(view.period));
  view.table = tableAt(view);

  const holders = present(area, area.parent, areaById.get(comparisonOf(view.table)?.parent_id));
  view.indicators = INDICATORS.filter(({ types }) => types.includes(((isMap && view.set?.members[0]) || area).type));
  const ofMeasure = [choices.measure, "rate", view.indicators[0]?.id].map((id) => view.indicators.filter((each) => each.id === id)).find((some) => some.length) ?? [];
  view.indicator = [choices.cause, "all"].map((cause) => ofMeasure.find((each) => each.cause === cause)).find(Boolean) ?? ofMeasure[0];
  const parts = view.page === "place" && view.set?.parent === area && view.set.members.every((each) => each.parent === area) ? view.set.members.slice(0, 1) : [];
  await load(view.page === "about" && "build", view.indicator?.source,
    [...holders, ...parts].map((each) => [familyPart(each), detailPart(each, view.period)]));

  const changes = d3.group(inView.flatMap(changesTo), (row) => row.from_period);
  view.earlier = latestFirst([...changes.keys()]);
  // Unasked, a map of change goes back until a third of its places show one, or else to where most do.
  const clearShare = (from) => Math.min(d3.mean(changes.get(from), (row) => Number(row.is_significant)), 1 / 3);
  const usual = isMap && choices.show === "change" && d3.greatest(view.earlier, clearShare);
  view.from = settle(view, choices.from, present(usual, view.earlier),
    (shown) => `${periodName(view.period)} cannot be set against ${periodName(choices.from)} here, so it is compared with ${periodName(shown)}.`);
  return view;
}
