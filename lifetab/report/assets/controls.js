// The selectors. They yield a view: the area, its peers, and the period, sex, group and type shown.

const AREA_KINDS = new Map([["nation", "Nation"], ["state", "States"], ["county", "Counties"], ["custom", "Custom areas"]]);
const control = (id) => document.getElementById(id);
const wanted = {}; // what the reader chose; it stands again as soon as the data allow it

function fillAreas() {
  const byKind = groupBy(sortedBy(areas, (area) => area.name), (area) => area.type);
  control("area").replaceChildren(...inOrderOf(AREA_KINDS, [...byKind.keys()]).map((kind) =>
    el("optgroup", { label: AREA_KINDS.get(kind) }, byKind.get(kind).map((area) => new Option(area.name, area.id)))));
}

/** Offers the values and returns the one chosen. A choice of one is hidden if `hidesAlone`. */
function offer(id, values, label, choice, hidesAlone = false) {
  const select = control(id);
  const options = values.map((value) => new Option(label(value), value));
  if (options.length !== select.length || options.some((option, index) => !option.isEqualNode(select[index]))) {
    select.replaceChildren(...options);
  }
  select.parentElement.hidden = hidesAlone && values.length < 2;
  const chosen = values.includes(choice) ? choice : values[0];
  select.value = chosen;
  return chosen;
}

/** Complete tables where nearly every area has one, and modelled ones where most have no other,
 * so that a map is not left mostly blank. */
function fullestType(built) {
  const count = (type) => built.filter((table) => table.type === type).length;
  if (count("modelled") > 2 * count("abridged")) return "modelled";
  return count("complete") >= 0.9 * count("abridged") && count("complete") ? "complete" : "abridged";
}

function currentView() {
  const { area, peers } = wanted;
  const planned = unique([area, ...(peers?.members ?? [])]).flatMap((each) => each.tables);
  const built = planned.filter((table) => table.is_built);
  const present = (key, among = built) => unique((among.length ? among : tables).map((table) => table[key]));
  const provisional = new Set(built.filter((table) => table.marks.includes("p")).map((table) => table.period));
  const latest = periods.find((each) => built.some((table) => table.period === each));

  control("area").value = area.id;
  offer("peers", PEER_SETS.map((each) => each.id), (id) => PEER_SETS[id].name, peers?.id, true);
  const period = offer("year", periods, (each) => (provisional.has(each) ? `${each} (provisional)` : each), wanted.year ?? latest);
  const sex = offer("sex", inOrderOf(SEXES, present("sex", planned)), (each) => SEXES.get(each), wanted.sex);
  const group = offer("group", inOrderOf(GROUPS, present("group")), groupName, wanted.group, true);
  const inView = built.filter((table) => table.period === period && table.group === group);
  const types = inOrderOf(TYPES, present("type", inView.length ? inView : built));
  const type = offer("type", types, (each) => TYPES.get(each), types.includes(wanted.type) ? wanted.type : fullestType(inView));
  return { area, peers, period, sex, group, type };
}

function chooseArea(area) {
  wanted.area = area;
  if (!belongsWith(area, wanted.peers)) wanted.peers = peersOf(area);
}

function choosePeers(peers) {
  wanted.peers = peers;
  if (!belongsWith(wanted.area, peers)) wanted.area = peers.reference ?? peers.members[0];
}

/** Opens on the area named in the command, else on the first set that has something to compare. */
function startControls(onChange) {
  fillAreas();
  const named = areas.find((area) => area.is_named);
  wanted.area = named ?? nation ?? areas[0];
  const inside = named?.type === "nation" ? null : PEER_SETS.find((peers) => named && peers.reference === named);
  if (named) wanted.peers = inside ?? peersOf(named);
  else if (PEER_SETS.length) choosePeers(PEER_SETS.find((peers) => peers.members.length > 1) ?? PEER_SETS[0]);
  if (!named && !wanted.area.tables.some((table) => table.is_built)) {
    wanted.area = wanted.peers.members.find((area) => area.tables.some((table) => table.is_built)) ?? wanted.area;
  }

  control("controls").addEventListener("change", ({ target: { id, value } }) => {
    if (id === "area") chooseArea(areaById.get(value));
    else if (id === "peers") choosePeers(PEER_SETS[value]);
    else wanted[id] = value;
    onChange();
  });
  control("maps").addEventListener("click", ({ target }) => {
    const tile = target.closest(".tile");
    if (!tile) return;
    const map = tile.closest("figure").id;
    chooseArea(areaById.get(tile.dataset.key));
    onChange();
    control(map).querySelector('[aria-pressed="true"]')?.focus({ preventScroll: true });
  });
}
