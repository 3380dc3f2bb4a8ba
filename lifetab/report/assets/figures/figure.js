// The frame around every chart, map and table: its title, legend, notes and ways to save it.

const [INK, MUTED, RULE] = ["#1b2733", "#51606e", "#dde2e7"];
const [BLUE, ORANGE, GREY] = ["#17629c", "#c2571a", "#75818c"];
const IS_BRIEF = document.body.classList.contains("brief");
const graphics = new WeakMap();

/** Fills that a printer and a colour-blind reader can tell from any shade. */
const PATTERNS = {
  withheld: () => svg("path", { d: "M-1 1l2-2M0 6l6-6M5 7l2-2", stroke: "#7d8892", "stroke-width": 0.9 }),
  doubtful: () => svg("circle", { cx: 3, cy: 3, r: 1.1, fill: "#7d8892" }),
};
let patternCount = 0;

/** The definitions for one picture, and the fill that a colour or a pattern's name has in it. */
function paints(scale = 1) {
  const prefix = `pattern-${patternCount++}-`;
  const defs = svg("defs", {}, Object.entries(PATTERNS).map(([name, mark]) =>
    svg("pattern", { id: prefix + name, width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: `scale(${scale})` },
      svg("rect", { width: 6, height: 6, fill: "#fff" }), mark())));
  return { defs, fill: (paint) => (paint in PATTERNS ? `url(#${prefix}${paint})` : paint) };
}

/** A legend's entry has a `label`, and a `paint` for an area or a `colour` for a line. */
function swatch({ paint, colour, dash, width = 2.5 }) {
  const { defs, fill } = paints();
  return svg("svg", { width: 22, height: 14, viewBox: "0 0 22 14", "aria-hidden": true }, paint
    ? [paint in PATTERNS && defs, svg("rect", { x: 0.5, y: 0.5, width: 21, height: 13, rx: 2, fill: fill(paint), stroke: "#aab3bb" })]
    : svg("path", { d: "M0 7h22", stroke: colour, "stroke-width": width, "stroke-dasharray": dash }));
}

/**
 * `data` has the `columns` and `rows` of grid.js. A figure with no `graphic` shows them; one with a
 * graphic, which has `draw(width)` and a `legend`, shows them on request.
 */
function figure({ id, layout = "", marks, controls, ...given }) {
  const spec = { ...given, caption: captionOf(given.subtitle, marks?.shared), notes: present(given.notes, marks?.key) };
  const { title, graphic, data } = spec;
  const box = graphic && el("div.graphic");
  if (graphic) graphics.set(box, spec);
  const numbers = graphic && el("div.numbers");
  const toggleNumbers = ({ target }) => {
    const shows = !numbers.hasChildNodes();
    numbers.replaceChildren(...(shows ? present(grid(title, data)) : []));
    target.setAttribute("aria-expanded", shows);
  };
  const action = (label, onclick, more) => button(label, onclick, { "aria-label": `${label}: ${title}`, ...more });
  return el(`figure.${layout}`, { id },
    el("figcaption", {}, el("h3", {}, title), spec.caption && el("p", {}, spec.caption)),
    controls,
    box ?? grid(title, data),
    graphic?.legend?.length > 0 && el("ul.legend", {}, graphic.legend.map((entry) => el("li", {}, swatch(entry), entry.label))),
    spec.notes.map((text) => el(`p.note.${text.startsWith("Caution") ? "caution" : ""}`, {}, text)),
    !IS_BRIEF && el("div.actions", {},
      graphic && action("Save image", () => saveImage(spec)),
      action("Save CSV", () => saveTable(spec)),
      graphic && !spec.hasOwnTable && action("Show numbers", toggleNumbers, { "aria-expanded": false })),
    numbers);
}

/** Stands where a figure would, and says why there is none. */
const absent = (id, title, ...why) => el("div.absent", { id }, el("h3", {}, title), el("p", {}, why));

/** Graphics are drawn at the width that the page gives them, so that their text keeps its size. A brief's is smaller. */
function drawGraphics(root) {
  const boxes = [...root.querySelectorAll(".graphic")].map((box) => [box, Math.round(box.clientWidth * (IS_BRIEF ? 1.2 : 1))]);
  for (const [box, width] of boxes) {
    if (!width || width === Number(box.firstChild?.getAttribute("width"))) continue;
    const { title, caption, graphic } = graphics.get(box);
    const picture = graphic.draw(width);
    picture.setAttribute("aria-label", `${title}. ${caption}`);
    box.replaceChildren(picture);
  }
}

/** A labelled list of choices for one key of the address. `options` are values with their labels. */
function chooser(key, label, options, value, change = (choice) => go({ [key]: choice })) {
  if (options.length < 2) return null;
  return el("label.chooser", {}, el("span", {}, label),
    el("select", { id: key, onchange: ({ target }) => change(target.value) }, options.map(([each, text, isOff]) =>
      el("option", { value: each, selected: each === value ? "" : null, disabled: isOff ? "" : null }, text))));
}
