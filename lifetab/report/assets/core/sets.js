// The sets of places that are mapped and ranked together.

import { areas, nation } from "core/data.js";
import { sortedBy } from "core/lists.js";
import { inProse } from "core/words.js";

/** Each has `members`, the `scope` of its ranks, and the `parent` that holds it. */
function placeSets() {
  const sets = [];
  const add = (kind, noun, members, scope, parent, within) => {
    const name = within ? `${noun} in ${within}` : noun;
    const id = within ? `${kind}:${members[0].parent_id}` : kind;
    const { grouping, grouping_order: order } = members[0];
    const plural = grouping ? "regions" : noun.replace(/^All /, "").toLowerCase();
    sets.push({
      id, name, scope, parent, grouping, isOrdered: order != null, plural: within ? `${plural} in ${inProse(within)}` : plural,
      members: sortedBy(members, (area) => area.grouping_order ?? area.name), holds: new Set(members),
    });
  };
  const addWithParents = (kind, noun, whole, members) => {
    const inside = members.filter((area) => area.parent_id && area.parent_id !== "nation:00");
    const families = sortedBy([...d3.group(inside, (area) => area.parent_id).values()], ([area]) => area.parent_name);
    if (members.length && families[0]?.length !== members.length) add(kind, whole, members, "nation", nation);
    for (const family of families) add(kind, noun, family, "parent", family[0].parent, family[0].parent_name);
  };
  const ofType = (type) => areas.filter((area) => area.type === type && (area.tables.length || area.series.length));

  addWithParents("states", "States", "States", ofType("state"));
  addWithParents("counties", "Counties", "All counties", ofType("county"));
  const kindOf = ({ grouping, level }) => grouping ?? ["Local areas", "Regions"][level] ?? `Larger regions (${level})`;
  for (const [kind, members] of d3.group(sortedBy(ofType("custom"), (area) => area.level), kindOf)) {
    addWithParents(`areas:${kind}`, kind, kind, members);
  }
  return sets;
}

export const SETS = placeSets();
export const setsHolding = (area) => sortedBy(SETS.filter((set) => set.holds.has(area)), (set) => set.members.length);
export const setsInside = (area) => SETS.filter((set) => set.parent === area);

/** The narrowest set in which the area has others to be ranked against. */
export const peersOf = (area) => setsHolding(area).find((set) => set.members.length > 1);

/** What a place's map shows unasked: its counties, or else its parts, or else its peers. */
export function usualSet(area) {
  const inside = setsInside(area).filter((set) => set.members.length > 1);
  const [largest] = sortedBy(inside, (set) => -set.members.length);
  return largest ?? peersOf(area) ?? setsHolding(area)[0] ?? setsInside(area)[0] ?? SETS[0];
}

/** The built tables of a set's members for the view's period, sex and group. */
export const setTables = ({ set, period, sex, group }) => (set?.members ?? []).flatMap((area) =>
  area.tables.filter((table) => table.is_built && table.period === period && table.sex === sex && table.group === group));
