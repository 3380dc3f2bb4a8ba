// Tile maps. Every area gets the same room, so that D.C. reads as easily as Texas.

const STATE_GRID = `
  AK .  .  .  .  .  .  .  .  .  ME
  .  .  .  .  .  WI .  .  .  VT NH
  WA ID MT ND MN IL MI .  NY MA .
  OR NV WY SD IA IN OH PA NJ CT RI
  CA UT CO NE MO KY WV VA MD DE .
  .  AZ NM KS AR TN NC SC DC .  .
  .  .  .  OK LA MS AL GA .  .  .
  HI .  .  TX .  .  .  .  FL .  .`;
const STATE_PLACES = new Map(STATE_GRID.trim().split("\n").flatMap((line, row) =>
  line.trim().split(/ +/).map((code, column) => [code, `grid-area: ${row + 1} / ${column + 1}`])));
STATE_PLACES.delete(".");

const tileName = (area) =>
  area.type === "county" ? area.short_name.replace(/, [A-Z]{2}$/, "").replace(/ (County|Parish)$/, "") : area.name;

/**
 * `cells` have an `area`, and if there is a figure for it a `value`, its `text`, a `quartile` and
 * a `row`. States go in their places; other areas, which have no outline here, go by name.
 */
function tileMap(view, cells, { shade, write, marks }) {
  const isStates = cells[0].area.type === "state";
  const tiles = cells.map(({ area, value, quartile, row, reason }) => {
    const text = value == null ? MISSING : write(value) + dagger(row);
    const label = `${area.name}: ${value == null ? reason ?? "no figure" : `${text} years`}`;
    const description = [label, markNames(marksIn([row]))].filter(Boolean).join(", ");
    return el(`button.tile.${value == null ? "none" : shade(quartile)}`, {
      type: "button",
      title: description,
      style: isStates ? STATE_PLACES.get(area.postal_code) : null,
      "aria-pressed": area === view.area,
      "data-key": area.id,
    }, el("b", {}, isStates ? area.postal_code : tileName(area)), el("span", {}, text, marks.at(row)));
  });
  const present = new Set(cells.map(({ area }) => area.postal_code));
  const absent = [...STATE_PLACES].filter(([code]) => isStates && !present.has(code))
    .map(([code, style]) => el("button.tile.none", { type: "button", disabled: "", style }, code));
  return [el(`div.tiles.${isStates ? "states" : "named"}`, {}, tiles, absent), tileLegend(cells, shade, write)];
}

function tileLegend(cells, shade, write) {
  const valued = sortedBy(cells.filter((cell) => cell.value != null), (cell) => cell.value);
  const entry = (look, text) => el("li", {}, el(`i.${look}`), text);
  const range = (members) => unique([write(members[0].value), write(members.at(-1).value)]).join(" to ");
  return el("ul.legend", { "aria-label": "Quartiles" },
    sortedBy([...groupBy(valued, (cell) => cell.quartile)], ([quartile]) => -quartile)
      .map(([quartile, members]) => entry(shade(quartile), range(members))),
    valued.length < cells.length && entry("none", "No figure"));
}
