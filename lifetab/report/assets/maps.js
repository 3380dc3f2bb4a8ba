// The four quartile maps.

const MAX_TILES = 300; // more than the counties of any state

/** Quartile 1 is the highest, as in the rankings mart. Equal values share a quartile. */
function withQuartiles(cells) {
  const values = cells.map((cell) => cell.value).filter((value) => value != null).sort((a, b) => b - a);
  return cells.map((cell) => ({ ...cell, quartile: 1 + Math.floor((4 * values.indexOf(cell.value)) / values.length) }));
}

const darkWhenHigh = (hue) => (quartile) => `${hue}-${5 - quartile}`;

/** `read(area)` gives the area's row and its value. */
function quartileMap(view, { id, title, keys, read, shade, write = fixed, needs }) {
  const members = view.peers.members.map((area) => ({ area, reason: plannedTable({ ...view, area })?.reason, ...read(area) }));
  const valued = members.filter((cell) => cell.value != null);
  if (!valued.length) return figure({ id, title, subtitle: subtitleOf(view, keys) }, empty(needs));
  const cells = valued.every((cell) => cell.quartile) ? members : withQuartiles(members);
  const reference = read(view.peers.reference);
  const rows = [...cells, reference].map((cell) => cell.row);
  const marks = marking(rows);
  return figure({ id, title, subtitle: subtitleOf(view, keys, marks) },
    tileMap(view, cells, { shade: shade(valued), write, marks }),
    note("Years, in quartiles. ", reference.row && [
      `${view.peers.reference.name}: ${write(reference.value)}${dagger(reference.row)}`, marks.at(reference.row), "."]),
    comparabilityNote(rows));
}

function expectancyMap(view, age) {
  return quartileMap(view, {
    id: `map-${age}`,
    title: `Life expectancy ${atAge(age)}`,
    keys: "peers period sex group",
    shade: () => darkWhenHigh("blue"),
    needs: "Needs deaths and population by age for these areas in this year"
      + (age ? `, with an age group that starts at ${age}.` : "."),
    read(area) {
      const table = tableAt(view, { area });
      const row = expectancyOf(table, age);
      return { row, value: row?.ex, quartile: rankOf(table, view.peers.scope, age)?.quartile };
    },
  });
}

function sexGapMap(view) {
  return quartileMap(view, {
    id: "map-gap",
    title: "Female minus male life expectancy at birth",
    keys: "peers period group",
    shade: () => darkWhenHigh("purple"),
    needs: NEEDS_SEXES,
    read(area) {
      const row = sexGapOf(view, { area });
      return { row, value: row?.gap };
    },
  });
}

function changeMap(view) {
  const [earlier] = earlierPeriods(view.peers.members.map((area) => tableAt(view, { area })));
  return quartileMap(view, {
    id: "map-change",
    title: `Change in life expectancy at birth${earlier ? `, ${earlier} to ${view.period}` : ""}`,
    keys: "peers sex group",
    write: signed,
    // The darkest tiles are the largest moves in the direction that most areas took.
    shade: (cells) => (cells.filter((cell) => cell.value < 0).length > cells.length / 2
      ? (quartile) => `orange-${quartile}` : darkWhenHigh("blue")),
    needs: `Needs deaths and population for the period before ${view.period} as well.`,
    read(area) {
      const row = changeOf(tableAt(view, { area }), earlier);
      return { row, value: row?.change };
    },
  });
}

function maps(view) {
  if (!view.peers) return [empty(NEEDS_AREAS)];
  if (view.peers.members.length > MAX_TILES) {
    return [empty(`${fixed(view.peers.members.length, 0)} areas are too many for a tile map. Choose a smaller set `
      + "under Compare; custom areas form such sets by their parent_area. The tables below list them all.")];
  }
  return [expectancyMap(view, 0), expectancyMap(view, 65), sexGapMap(view), changeMap(view)];
}
