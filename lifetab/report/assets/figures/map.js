// Draws a set's places in their classes. A map is one stop of the Tab key, and the arrows move in it.

import { areaById } from "core/data.js";
import { byId, svg, textWidth, wrapped } from "core/dom.js";
import { present } from "core/lists.js";
import { localName } from "core/words.js";
import { label, picture, rule } from "figures/charts.js";
import { paints, PATTERNS } from "figures/paint.js";
import { outlinesOf, tilesOf } from "figures/shapes.js";

const MOST_LABELS = 130;
const ELSEWHERE = { label: "Not covered", paint: "#fafbfc" };
const mapName = (area) => (area.type === "state" ? area.postal_code : localName(area).replace(/ (County|Parish|Borough|Census Area)$/, ""));

/** The nearest shape in an arrow key's direction. */
function neighbour(shapes, from, [right, down]) {
  const { x, y } = from.spot();
  const cost = (shape) => {
    const [dx, dy] = [shape.spot().x - x, shape.spot().y - y];
    const along = dx * right + dy * down;
    return along > 0.01 ? along + 2 * Math.abs(dx * down - dy * right) : undefined;
  };
  return d3.least(shapes, cost) ?? from;
}

/** A tile always has its name and value. An outline has as much of them as fits. */
function shapeLabel(shape, cell, isTiles, zoom, hasValues) {
  const { x, y, width, height } = shape.spot();
  const room = width * zoom;
  const isState = cell.area.type === "state";
  const size = isTiles && room > 40 ? 12 : 10.5;
  const name = mapName(cell.area);
  const value = cell.value == null ? "" : cell.short;
  if (!isTiles && (shape.isScattered || textWidth(name, `${size}px`) > room - 3 || height * zoom < 16)) return null;
  const lines = present(isTiles && !isState ? wrapped(name, room - 10, `600 ${size}px`, 2) : name, (isTiles || (hasValues && room > 26 && height * zoom > 30)) && value);
  const isPattern = cell.paint in PATTERNS;
  return lines.map((line, index) => label(x, y + ((index - (lines.length - 1) / 2) * size * 1.2) / zoom, line, {
    "font-size": size / zoom, "font-weight": line === value ? 400 : 600, fill: !isPattern && d3.lab(cell.paint).l < 52 ? "#fff" : "#0c141c",
    ...(isPattern && { stroke: "#fff", "stroke-width": 3 / zoom, "paint-order": "stroke" }),
  }));
}

/** `cells` have an `area`, a `value`, its `short` text and a `tip`. `choose(area)` answers a click. */
export function mapGraphic({ id, set, cells, classes, style, selected, choose, tallest }) {
  const order = [...classes.special, ...classes.shaded];
  const used = new Set();
  for (const cell of cells) {
    const own = order.find((each) => each.holds(cell));
    used.add(own);
    Object.assign(cell, { paint: own.paint, className: own.label });
  }
  const cellAt = new Map(cells.map((cell) => [cell.area, cell]));

  function draw(width, isSaved) {
    const { shapes, land, bounds, hasBorders, isTiles } = style === "tiles" ? tilesOf(set, width) : outlinesOf(set);
    const zoom = isTiles ? 1 : Math.min(width / bounds[2], (isSaved ? 640 : tallest) / bounds[3]);
    const { defs, fill } = paints(1 / zoom);
    const isDense = shapes.length > MOST_LABELS;
    const edge = (isDense ? Math.min(0.3, zoom / 3) : 0.8) / zoom;
    // A place too small to see, such as the District of Columbia, is drawn as a dot.
    const sizeOf = (shape) => Math.sqrt(shape.spot().width * shape.spot().height) * zoom;
    const isTiny = (shape) => !isDense && sizeOf(shape) < 3.5 && shapes.some((other) => sizeOf(other) > 30);
    const outline = (shape) => {
      if (!isTiny(shape)) return shape.d;
      const [{ x, y }, r] = [shape.spot(), (width > 450 ? 4 : 2.5) / zoom];
      return `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
    };
    const layered = d3.sort(shapes, (shape) => (isTiny(shape) ? 2 : cellAt.get(shape.area).value != null));
    const paths = layered.map((shape) => {
      const { area, paint, tip, className } = cellAt.get(shape.area);
      return svg("path", {
        d: outline(shape), fill: fill(paint), stroke: paint in PATTERNS ? "#98a2ab" : null, id: `${id}-${area.index}`, role: "option",
        "aria-label": tip, "aria-selected": area === selected, "data-key": area.id, "data-class": className,
      });
    });
    const ring = (shape, colour, thickness) => rule(shape ? outline(shape) : "", colour, { "stroke-width": thickness / zoom });
    const own = shapes.find((shape) => shape.area === selected);
    const pointer = ring(null, "#d11f7c", 3);
    let active = own ?? shapes[0];

    const point = (shape) => {
      active = shape;
      pointer.setAttribute("d", outline(shape));
      root.setAttribute("aria-activedescendant", `${id}-${shape.area.index}`);
      showTip(paths[layered.indexOf(shape)]);
    };
    const onkeydown = (event) => {
      const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (direction) point(neighbour(shapes, active, direction));
      else if (["Enter", " "].includes(event.key)) choose(active.area);
      else return;
      event.preventDefault();
    };
    const handlers = choose && {
      id: `${id}-picture`, tabindex: 0, onkeydown,
      onclick: ({ target }) => target.dataset.key && choose(areaById.get(target.dataset.key)),
      onfocus: () => root.matches(":focus-visible") && point(active),
      onblur: () => { pointer.setAttribute("d", ""); showTip(); },
    };
    const root = picture(width, Math.ceil(bounds[3] * zoom), { viewBox: bounds.join(" "), role: "listbox", class: "map", "stroke-linejoin": "round", ...handlers },
      defs,
      land && svg("path", { d: land, fill: ELSEWHERE.paint, stroke: "#c5ccd3", "stroke-width": 0.8 / zoom, "aria-hidden": true }),
      svg("g", { stroke: "#fff", "stroke-width": edge }, paths),
      svg("g", { "pointer-events": "none", "aria-hidden": true, "text-anchor": "middle" },
        hasBorders && rule(land, "#33414e", { "stroke-width": 0.55 / zoom }),
        own && [ring(own, "#fff", 4.5), ring(own, "#0c141c", 2.25)],
        own && isDense && sizeOf(own) < 16 && svg("circle", {
          cx: own.spot().x, cy: own.spot().y, r: 15 / zoom, fill: "none", stroke: "#0c141c", "stroke-width": 1.5 / zoom,
        }),
        (isTiles || !isDense) && shapes.map((shape) => shapeLabel(shape, cellAt.get(shape.area), isTiles, zoom, width > 450)),
        pointer));
    return root;
  }
  const legend = [...classes.shaded, ...[...classes.special].reverse()].filter((each) => used.has(each));
  return { draw, legend: present(legend, style === "map" && outlinesOf(set).isPartial && ELSEWHERE) };
}

/** Shows the words of a point, bar or place beside it; with no node, hides them. */
export function showTip(node) {
  const tip = byId("tip");
  tip.hidden = !node;
  if (!node) return;
  tip.textContent = node.dataset.tip ?? node.getAttribute("aria-label");
  const { left, width, top, bottom } = node.getBoundingClientRect();
  tip.style.left = "0";
  const x = Math.max(8, Math.min(left + width / 2 - tip.offsetWidth / 2, document.documentElement.clientWidth - tip.offsetWidth - 8));
  tip.style.left = `${x}px`;
  tip.style.top = `${scrollY + (top > 150 ? top - tip.offsetHeight - 6 : bottom + 6)}px`;
}
