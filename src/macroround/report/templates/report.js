// Open charts are drawn from the top down, one at a time, and folded ones when their group opens.
const BASE = {
  margin: { l: 44, r: 8, t: 6, b: 26 },
  font: { family: "system-ui, Segoe UI, Helvetica, Arial, sans-serif", size: 12, color: "#1b2430" },
  paper_bgcolor: "rgba(0,0,0,0)",
  plot_bgcolor: "rgba(0,0,0,0)",
  hovermode: "x unified",
  hoverlabel: { bgcolor: "white" },
  barmode: "relative",
  dragmode: false,
  legend: { orientation: "h", traceorder: "normal", x: 0, y: 0, yref: "container", yanchor: "bottom", font: { size: 11 } },
};
const AXIS = { fixedrange: true, automargin: true, gridcolor: "#e4e8ed", zerolinecolor: "#9aa3af" };

function draw(element) {
  if (element.data) return;
  const { x, data, layout } = JSON.parse(element.nextElementSibling.textContent);
  const xaxis = { ...AXIS, showgrid: false, ticks: "outside", tickcolor: "#9aa3af", ...layout.xaxis };
  const yaxis = { ...AXIS, exponentformat: "none" };
  const traces = data.map((trace) => ({ x, ...trace }));
  Plotly.newPlot(element, traces, { ...structuredClone(BASE), ...layout, xaxis, yaxis }, { displayModeBar: false, responsive: true });
}

function copyForPrint(element) {
  element.querySelector(".printed")?.remove();
  const [plot, ...overlays] = element.querySelectorAll("svg.main-svg");
  const copy = document.createElementNS(plot.namespaceURI, "svg");
  copy.setAttribute("viewBox", `0 0 ${plot.getAttribute("width")} ${plot.getAttribute("height")}`);
  copy.setAttribute("class", "printed");
  copy.style.display = "none";
  // The copy needs clip paths of its own, since those of a hidden drawing do not apply.
  const ids = /(id="|url\(#)/g;
  copy.innerHTML = [plot, ...overlays].map((svg) => svg.innerHTML.replace(ids, "$1print-")).join("");
  element.append(copy);
}

const charts = [...document.querySelectorAll(".chart")];
const visible = () => charts.filter((chart) => !chart.closest("details:not([open])"));

function drawNext() {
  const waiting = visible().filter((chart) => !chart.data);
  if (!waiting.length) return;
  draw(waiting[0]);
  setTimeout(drawNext);
}

drawNext();
addEventListener("toggle", drawNext, true);
addEventListener("beforeprint", () => {
  visible().forEach(draw);
  visible().forEach(copyForPrint);
});
