// The colours and patterns of figures, and their samples in a legend.

import { svg } from "core/dom.js";

export const [INK, MUTED, RULE] = ["#1b2733", "#51606e", "#dde2e7"];
export const [BLUE, ORANGE, GREY] = ["#17629c", "#c2571a", "#75818c"];

/** Fills that a printer and a colour-blind reader can tell from any shade. */
export const PATTERNS = {
  withheld: () => svg("path", { d: "M-1 1l2-2M0 6l6-6M5 7l2-2", stroke: "#7d8892", "stroke-width": 0.9 }),
  doubtful: () => svg("circle", { cx: 3, cy: 3, r: 1.1, fill: "#7d8892" }),
};
let patternCount = 0;

/** The definitions for one picture, and the fill that a colour or a pattern's name has in it. */
export function paints(scale = 1) {
  const prefix = `pattern-${patternCount++}-`;
  const defs = svg("defs", {}, Object.entries(PATTERNS).map(([name, mark]) =>
    svg("pattern", { id: prefix + name, width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: `scale(${scale})` },
      svg("rect", { width: 6, height: 6, fill: "#fff" }), mark())));
  return { defs, fill: (paint) => (paint in PATTERNS ? `url(#${prefix}${paint})` : paint) };
}

/** A legend's entry has a `label`, and a `paint` for an area or a `colour` for a line. */
export function swatch({ paint, colour, dash, width = 2.5 }) {
  const { defs, fill } = paints();
  return svg("svg", { width: 22, height: 14, viewBox: "0 0 22 14", "aria-hidden": true }, paint
    ? [paint in PATTERNS && defs, svg("rect", { x: 0.5, y: 0.5, width: 21, height: 13, rx: 2, fill: fill(paint), stroke: "#aab3bb" })]
    : svg("path", { d: "M0 7h22", stroke: colour, "stroke-width": width, "stroke-dasharray": dash }));
}
