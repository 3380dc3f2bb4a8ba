// The one place that calls plotly.js: colours, layout, and drawing at the width available.

// Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
const COLOURS = {
  ink: "#1b2733", blue: "#0072b2", red: "#d55e00", green: "#009e73",
  orange: "#e69f00", pink: "#cc79a7", sky: "#56b4e9", grey: "#b8c2cc",
};
const SERIES_COLOURS = ["ink", "blue", "red", "green", "orange", "pink", "sky"].map((name) => COLOURS[name]);
const SERIES_SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x"];
const AXIS = { automargin: true, fixedrange: true, ticklabelstandoff: 4, gridcolor: "#e9edf0", zerolinecolor: "#7b8794" };
const chartSpecs = new WeakMap();

/** Plotly reads a subset of HTML in its labels, so the user's text is escaped for it. */
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** A series told from the others by shape as well as colour. */
function seriesStyle(index) {
  const color = SERIES_COLOURS[index % SERIES_COLOURS.length];
  return { line: { color, width: 2 }, marker: { color, size: 7, symbol: SERIES_SYMBOLS[index % SERIES_SYMBOLS.length] } };
}

const axisTitle = (text) => ({ title: { text, standoff: 8 } });

/** An empty box that `drawCharts` fills once it is on the page. */
function chart(description, traces, { x = {}, y = {}, ...layout } = {}) {
  const box = el("div.chart", { role: "img", "aria-label": description });
  chartSpecs.set(box, { traces, layout: { ...layout, xaxis: { ...AXIS, ...x }, yaxis: { ...AXIS, ...y } } });
  box.style.minHeight = `${layout.height ?? 320}px`;
  return box;
}

function drawCharts() {
  const font = { family: getComputedStyle(document.body).fontFamily, color: COLOURS.ink };
  for (const box of document.querySelectorAll(".chart")) {
    const { traces, layout } = chartSpecs.get(box);
    Plotly.react(box, traces, {
      width: box.clientWidth,
      height: 320,
      font: { ...font, size: box.clientWidth < 400 ? 10.5 : 12 },
      margin: { t: 8, r: 14, b: 8, l: 8 },
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
      hoverlabel: { namelength: -1 },
      dragmode: false,
      ...structuredClone(layout),
    }, { displayModeBar: false });
  }
}

/** Frees the charts now on the page, but later: plotly fails if one goes while it is still drawing. */
function discardCharts() {
  const boxes = document.querySelectorAll(".chart");
  setTimeout(() => boxes.forEach((box) => Plotly.purge(box)));
}

/** Horizontal bars, each with its value written at its end. */
function bars(names, values, texts, color, name) {
  return {
    type: "bar", orientation: "h", name, y: names, x: values, text: texts, marker: { color },
    textposition: "outside", cliponaxis: false, constraintext: "none", hoverinfo: "skip",
  };
}

/** The axis leaves room beyond the longest bar on each side for its text. */
function barChart(description, traces, unit, { room = 0.18, barHeight = traces.length > 1 ? 17 : 28, y, ...layout } = {}) {
  const values = traces.flatMap((trace) => trace.x).filter((value) => value != null);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const pad = (high - low || 1) * room;
  return chart(description, traces, {
    height: 80 + barHeight * traces.length * traces[0].y.length,
    x: { ...axisTitle(unit), range: [low - (low < 0 ? pad : 0), high + (high > 0 ? pad : 0)] },
    y: { type: "category", autorange: "reversed", showgrid: false, ...y },
    showlegend: false,
    ...layout,
  });
}

const signColour = (value) => (value < 0 ? COLOURS.red : COLOURS.blue);
