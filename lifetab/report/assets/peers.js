// The sets of areas that are mapped and ranked together.

/** Each has `members`, the `scope` of its ranks, and the `reference` area that it is set against. */
function peerSets() {
  const sets = [];
  const add = (name, members, scope, reference) => {
    if (!members.length) return;
    sets.push({ id: String(sets.length), name, members: sortedBy(members, (area) => area.name), scope, reference });
  };
  const ofType = (type) => areas.filter((area) => area.type === type);
  const byParent = (members) => sortedBy(
    [...groupBy(members.filter((area) => area.parent_id && area.parent_id !== "nation:00"), (area) => area.parent_id)],
    ([, inside]) => inside[0].parent_name);
  const addWithParents = (kind, members) => {
    const parents = byParent(members);
    for (const [id, inside] of parents) add(`${kind} in ${inside[0].parent_name}`, inside, "parent", areaById.get(id));
    if (parents[0]?.[1].length !== members.length) add(`All ${kind.toLowerCase()}`, members, "nation", nation);
  };

  add("States", ofType("state"), "nation", nation);
  addWithParents("Counties", ofType("county"));
  const kindOf = ({ grouping, level }) => grouping ?? ["Custom areas", "Regions"][level] ?? `Level-${level} regions`;
  for (const [kind, members] of groupBy(sortedBy(ofType("custom"), (area) => area.level), kindOf)) {
    addWithParents(kind, members);
  }
  return sets;
}

const PEER_SETS = peerSets();

/** The narrowest set that holds the area, else one that is set against it. */
const peersOf = (area) =>
  PEER_SETS.find((peers) => peers.members.includes(area)) ?? PEER_SETS.find((peers) => peers.reference === area);

const belongsWith = (area, peers) => peers?.members.includes(area) || peers?.reference === area;

/** The set in which the view's area has a rank, if any. */
const rankedAmong = (view) =>
  [view.peers, ...PEER_SETS].find((peers) => peers?.members.includes(view.area));
