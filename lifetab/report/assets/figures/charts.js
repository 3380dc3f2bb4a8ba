// Line and bar charts, as SVG that carries its own styles and so can be saved.

import { FONT, IS_BRIEF, svg, textWidth, wrapped } from "core/dom.js";
import { present, unique } from "core/lists.js";
import { ordinal } from "core/words.js";
import { BLUE, GREY, INK, MUTED, ORANGE, RULE } from "figures/paint.js";

const SERIES_COLOURS = [INK, BLUE, ORANGE, "#1d7d5f", "#8a4fa3", "#9a7400", "#c0396b", GREY];
const DASHES = [null, null, null, "7 3", "2 3", "9 3 2 3"];
export const seriesStyle = (index) => ({ colour: SERIES_COLOURS[index % SERIES_COLOURS.length], dash: DASHES[index % DASHES.length] });
export const signColour = (value) => (value < 0 ? ORANGE : BLUE);

export const picture = (width, height, attributes, ...children) => svg("svg", {
  width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "font-family": FONT, "font-size": 12, fill: MUTED, ...attributes,
}, children);
export const label = (x, y, text, attributes = {}) => svg("text", { x, y, dy: "0.35em", ...attributes }, text);
export const rule = (d, stroke = RULE, attributes = {}) => svg("path", { d, stroke, fill: "none", ...attributes });
const tickText = (scale, count) => (value) => scale.tickFormat(count, ",f")(value);

function valueAxis(values, range, { isLog, fromZero, ranks, least = 0 }) {
  if (ranks) {
    const ticks = unique([0, 0.25, 0.5, 0.75, 1].map((share) => Math.max(1, Math.round(share * ranks))));
    return { y: d3.scaleLinear([ranks + 0.5, 0.5], range), ticks, write: ordinal };
  }
  const [low, high] = d3.extent(fromZero ? [0, ...values] : values);
  if (isLog) {
    const y = d3.scaleLog([low, high], range).nice();
    return { y, ticks: y.ticks().filter((tick) => /^1e/.test(tick.toExponential())), write: d3.format("~f") };
  }
  // A narrow axis would make a small change look like a large one.
  const room = Math.max((least - (high - low)) / 2, high === low ? 1 : 0);
  const y = d3.scaleLinear([low - (fromZero && !low ? 0 : room), high + room], range).nice(5);
  return { y, ticks: y.ticks(5), write: tickText(y, 5) };
}

/** A line joins only the points of one `segment`. A point alone in its segment gets a dot and a bar. */
function lineMarks({ name, points, colour, dash, width = 2.25, hasDots = true, endText }, x, y) {
  const runs = [...d3.group(points, (point) => point.segment).values()];
  const line = d3.line((point) => x(point.x), (point) => y(point.y)).digits(1);
  const band = d3.area((point) => x(point.x), (point) => y(point.low), (point) => y(point.high)).digits(1);
  const dots = hasDots ? points : runs.filter((run) => run.length === 1).flat();
  const last = points.at(-1);
  return svg("g", { "data-line": name },
    runs.filter(([first]) => first.low != null).map((run) => (run.length > 1
      ? svg("path", { class: "interval", d: band(run), fill: colour, opacity: 0.16 })
      : rule(`M${x(run[0].x)} ${y(run[0].low)}V${y(run[0].high)}`, colour, { class: "interval", "stroke-width": 9, opacity: 0.22 }))),
    runs.filter((run) => run.length > 1).map((run) =>
      rule(line(run), colour, { class: "line", "stroke-width": width, "stroke-dasharray": dash, "stroke-linejoin": "round" })),
    dots.map((point) => svg("circle", {
      cx: x(point.x), cy: y(point.y), r: points.length > 14 ? 2.25 : 3.25, stroke: colour, "stroke-width": 1.5, fill: point.isHollow ? "#fff" : colour,
    })),
    points.filter((point) => point.tip).map((point) =>
      svg("rect", { x: x(point.x) - 8, y: y(point.y) - 10, width: 16, height: 20, fill: "transparent", "data-tip": point.tip })),
    endText && label(x(last.x) + 9, y(last.y), endText, { fill: colour, "font-weight": 700, "font-size": 13 }));
}

/** `ticks` are the places and texts along the bottom, thinned to fit; `breaks` get a dashed upright. */
export function lineChart({ lines, unit, ticks, across, breaks = [], axis = {}, height = IS_BRIEF ? 195 : 290 }) {
  const points = lines.flatMap((line) => line.points);
  const draw = (width, isSaved) => {
    const tall = isSaved ? 400 : height;
    const bottom = tall - (across ? 40 : 24);
    const { y, ticks: levels, write } = valueAxis(present(points.map((point) => [point.y, point.low, point.high])), [bottom, 28], axis);
    const left = 10 + d3.max(levels, (level) => textWidth(write(level)));
    const widest = d3.max(ticks, ([, text]) => textWidth(text));
    const inset = Math.max(12, widest / 2 - 6);
    const x = d3.scaleLinear(d3.extent([...points.map((point) => point.x), ...ticks.map(([at]) => at)]),
      [left + inset, width - Math.max(widest / 2 + 2, ...lines.map((line) => (line.endText ? 12 + textWidth(line.endText, "bold 13px") : 8)))]);
    const every = ticks.length > 1 ? Math.ceil((widest + 14) / (x(ticks.at(-1)[0]) - x(ticks.at(-2)[0]))) : 1;
    return picture(width, tall, {},
      label(0, 8, unit),
      levels.map((level) => [rule(`M${left} ${y(level)}H${width}`, level === 0 ? GREY : RULE), label(left - 8, y(level), write(level), { "text-anchor": "end" })]),
      ticks.filter((_, index) => (ticks.length - 1 - index) % every === 0).map(([at, text]) =>
        [rule(`M${x(at)} ${bottom}v5`, GREY), label(x(at), bottom + 14, text, { "text-anchor": "middle" })]),
      across && label((left + width) / 2, tall - 8, across, { "text-anchor": "middle" }),
      breaks.map((at) => rule(`M${x(at)} 24V${bottom}`, GREY, { class: "break", "stroke-dasharray": "2 4" })),
      lines.map((line) => lineMarks(line, x, y)));
  };
  const legend = [...d3.group(lines, (line) => line.name).values()].map(([line]) => ({ ...line, label: line.name + (line.marks ?? "") }));
  return { draw, legend: present(legend.length > 1 && legend, points.some((point) => point.low != null) && { label: "95% interval", paint: "#d3e1ec" }) };
}

/** Each bar has a `name`, a `value`, the `text` at its end, and perhaps a `colour`. */
export function barChart({ bars, unit, legend }) {
  const draw = (width) => {
    const left = Math.min(width * 0.42, 12 + d3.max(bars, (bar) => textWidth(bar.name)));
    const [low, high] = d3.extent([0, ...bars.map((bar) => bar.value)]);
    const room = 10 + d3.max(bars, (bar) => textWidth(bar.text));
    const x = d3.scaleLinear([low, high > low ? high : 1], [left + (low < 0 ? room : 4), width - (bars.some((bar) => bar.value >= 0) ? room : 12)]);
    const thickness = IS_BRIEF ? 10 : 15;
    let top = 2;
    const rows = bars.map(({ name, value, text, colour = signColour(value) }) => {
      const lines = wrapped(name, left - 10, "12px", IS_BRIEF ? 2 : 4);
      const height = Math.max(thickness * 1.55, lines.length * 14 + (IS_BRIEF ? 0 : 8));
      const middle = (top += height) - height / 2;
      return svg("g", { "data-bar": name, "data-tip": `${name}: ${text}` },
        lines.map((line, index) => label(left - 8, middle + (index - (lines.length - 1) / 2) * 14, line, { "text-anchor": "end", fill: INK })),
        svg("rect", { x: x(Math.min(0, value)), y: middle - thickness / 2, width: Math.abs(x(value) - x(0)), height: thickness, fill: colour, rx: 1.5 }),
        label(x(value) + (value < 0 ? -5 : 5), middle, text, {
          class: "value", "text-anchor": value < 0 ? "end" : "start", fill: INK, stroke: "#fff", "stroke-width": 3, "paint-order": "stroke",
        }));
    });
    const count = Math.min(6, Math.max(2, Math.floor((x.range()[1] - x.range()[0]) / 80)));
    return picture(width, top + 38, {},
      x.ticks(count).map((tick) => [rule(`M${x(tick)} 0V${top + 2}`, tick ? RULE : GREY), label(x(tick), top + 12, tickText(x, count)(tick), { "text-anchor": "middle" })]),
      label(Math.min((left + width) / 2, width - textWidth(unit) / 2), top + 29, unit, { "text-anchor": "middle" }),
      rows);
  };
  return { draw, legend };
}
