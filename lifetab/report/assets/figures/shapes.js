// The outlines of a set's places, or tiles in their stead, ready to be drawn.

import { areaById, membersOf, OUTLINES } from "core/data.js";
import { present, remembered } from "core/lists.js";

const MAP_WIDTH = 960;
export const MAX_TILES = 300; // more than the counties of any state
const [ATLAS] = OUTLINES.atlases;
const OWN_OUTLINES = new Map(Object.entries(OUTLINES.own));
const CENSUS = new Map(OUTLINES.atlases.flatMap((atlas) =>
  Object.values(atlas.objects).flatMap((layer) => layer.geometries.map((shape) => [shape.id, { atlas, shape }]))));

const multiPolygon = (geometries) => ({
  type: "MultiPolygon", coordinates: geometries.flatMap(({ type, coordinates }) => (type === "Polygon" ? [coordinates] : coordinates)),
});

/** d3 wants an outer ring clockwise and a hole the other way. GeoJSON files come both ways. */
const rewound = (polygons) => ({
  type: "MultiPolygon",
  coordinates: polygons.map((rings) => rings.map((ring, index) =>
    ((d3.geoArea({ type: "Polygon", coordinates: [ring] }) > 2 * Math.PI) === (index === 0) ? [...ring].reverse() : ring))),
});

/** What a place is drawn from: the user's polygons, or the Census Bureau's shapes. A region has its members'. */
export function sourcesOf(area) {
  const id = `${area.type}:${area.code}`;
  if (OWN_OUTLINES.has(id)) return [{ own: OWN_OUTLINES.get(id) }];
  if (area.type === "custom") return areaById.has(id) ? membersOf(areaById.get(id)).flatMap(sourcesOf) : [];
  return present(area.code.split("+").flatMap((code) => (CENSUS.has(code) ? code : OUTLINES.parts[code] ?? [])).map((code) => CENSUS.get(code)));
}

function geometryOf(sources) {
  return multiPolygon([...d3.group(sources, (source) => source.atlas)].flatMap(([atlas, some]) => {
    if (!atlas) return some.map((source) => rewound(source.own));
    return some.length > 1 ? topojson.merge(atlas, some.map((source) => source.shape)) : topojson.feature(atlas, some[0].shape).geometry;
  }));
}

export const hasOutlines = remembered((set) => set.members.some((area) => sourcesOf(area).length));

/** The nation has Alaska and Hawaii set in; anything smaller stands upright by itself. */
function projectionOf(frame) {
  const [[west, south], [east, north]] = d3.geoBounds(frame);
  const across = (east - west + 360) % 360;
  const projection = across > 65 || north - south > 35 ? d3.geoAlbersUsa()
    : d3.geoConicEqualArea().rotate([-(west + across / 2), 0]).parallels([south, north]);
  return projection.precision(0).fitSize([MAP_WIDTH, MAP_WIDTH], frame);
}

/** Where a label fits best: the middle of the widest level stretch through the largest polygon, near its middle. */
function labelSpot(geometry, projection) {
  const ring = d3.greatest(geometry.coordinates.map(([outer]) => outer.map(projection).filter(Boolean)),
    (points) => (points.length ? Math.abs(d3.polygonArea(points)) : 0));
  const [top, bottom] = d3.extent(ring, ([, y]) => y);
  const stretches = [0.5, 0.4, 0.6, 0.3, 0.7].flatMap((share) => {
    const y = top + share * (bottom - top);
    const crossings = d3.sort(d3.pairs(ring).filter(([a, b]) => a[1] > y !== b[1] > y).map(([a, b]) => a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])));
    return d3.pairs(crossings).filter((_, index) => index % 2 === 0)
      .map(([left, right]) => ({ x: (left + right) / 2, y, width: right - left, worth: (right - left) * (1 - 2.5 * Math.abs(share - 0.5)) }));
  });
  const best = d3.greatest(stretches, (stretch) => stretch.worth);
  return best ? { ...best, height: Math.abs(d3.polygonArea(ring)) / best.width } : { x: ring[0]?.[0] ?? 0, y: top ?? 0, width: 0, height: 0 };
}

export const outlinesOf = remembered((set) => {
  const drawn = set.members.map((area) => ({ area, sources: sourcesOf(area) })).filter(({ sources }) => sources.length);
  const sources = drawn.flatMap((each) => each.sources);
  const codes = new Set(sources.map((source) => source.shape?.id.slice(0, 2)));
  const states = ATLAS.objects.states.geometries.filter((state) => set.id === "states" || codes.has(state.id));
  const land = multiPolygon(states.map((state) => topojson.feature(ATLAS, state).geometry));
  const frame = multiPolygon([land, geometryOf(sources.filter((source) => source.own))]);
  const projection = projectionOf(frame);
  const path = d3.geoPath(projection).digits(drawn.length > 1000 ? 1 : 2);
  const [[left, top], [right, bottom]] = path.bounds(frame);
  const shapes = drawn.map(({ area, sources: own }) => {
    const geometry = geometryOf(own);
    let spot;
    return { area, isScattered: own.length > 1 && geometry.coordinates.length > 5, d: path(geometry) ?? "", spot: () => (spot ??= labelSpot(geometry, projection)) };
  });
  const covered = new Set(sources.map(({ atlas, shape }) => (atlas === ATLAS ? shape.id : shape?.id.slice(0, 2))));
  const isPartial = set.members[0].type === "state" ? drawn.length < states.length : ATLAS.objects.counties.geometries.some(({ id }) =>
    codes.has(id.slice(0, 2)) && !covered.has(id) && !covered.has(id.slice(0, 2)));
  return { shapes, isPartial, land: path(land), hasBorders: states.length > 1 && set.id !== "states", bounds: [left - 4, top - 4, right - left + 8, bottom - top + 8] };
});

const STATE_GRID = `
  AK .  .  .  .  .  .  .  .  .  ME
  .  .  .  .  .  WI .  .  .  VT NH
  WA ID MT ND MN IL MI .  NY MA .
  OR NV WY SD IA IN OH PA NJ CT RI
  CA UT CO NE MO KY WV VA MD DE .
  .  AZ NM KS AR TN NC SC DC .  .
  .  .  .  OK LA MS AL GA .  .  .
  HI .  .  TX .  .  .  .  FL .  .`;
export const STATE_PLACES = new Map(STATE_GRID.trim().split("\n").flatMap((line, row) =>
  line.trim().split(/ +/).map((code, column) => [code, [column, row]])));
STATE_PLACES.delete(".");

/** Every place gets the same room, so that D.C. reads as easily as Texas. Others than states go by name. */
export function tilesOf(set, width) {
  const isStates = set.id === "states";
  const columns = isStates ? 11 : Math.min(set.members.length, Math.max(2, Math.floor(width / 108)));
  const across = Math.min(width / columns, isStates ? 72 : 200);
  const down = isStates ? Math.max(across * 0.85, 32) : 60;
  const square = ([column, row]) => `M${column * across + 1} ${row * down + 1}h${across - 2}v${down - 2}h${2 - across}z`;
  const shapes = set.members.map((area, index) => {
    const place = isStates ? STATE_PLACES.get(area.postal_code) : [index % columns, Math.floor(index / columns)];
    return { area, d: square(place), spot: () => ({ x: (place[0] + 0.5) * across, y: (place[1] + 0.5) * down, width: across, height: down }) };
  });
  const rows = isStates ? 8 : Math.ceil(shapes.length / columns);
  return { shapes, isTiles: true, land: isStates ? [...STATE_PLACES.values()].map(square).join("") : null, bounds: [0, 0, columns * across, rows * down] };
}
