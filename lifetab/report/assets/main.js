// Draws the page, and draws it again when a selector, the window's width or the medium changes.

const SECTIONS = { summary, maps, rankings, trends, causes, patterns, profile };

function fill(id, parts) {
  document.querySelector(`#${id} > .content`).replaceChildren(...parts.flat(Infinity).filter(Boolean));
}

function render() {
  const view = currentView();
  discardCharts();
  for (const [id, section] of Object.entries(SECTIONS)) fill(id, section(view));
  drawCharts();
}

function setPrinting(isPrinting) {
  document.body.classList.toggle("printing", isPrinting);
  drawCharts();
}

let resizeTimer;
addEventListener("resize", () => {
  clearTimeout(resizeTimer);
  resizeTimer = setTimeout(drawCharts, 150);
});
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));

startControls(render);
fill("checks", checks());
render();
document.body.dataset.ready = "true";
