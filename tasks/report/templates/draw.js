"use strict";

const look = getComputedStyle(document.body);
const colour = (name) => look.getPropertyValue(`--${name}`).trim();
const font = { family: look.getPropertyValue("--sans"), size: 12, color: colour("muted") };
const charts = [...document.querySelectorAll(".chart")];

const template = {
  layout: {
    font,
    showlegend: false,
    margin: { l: 42, r: 10, t: 8, b: 26, pad: 0 },
    // On a touch screen a drag must scroll the page; the buttons zoom.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    hovermode: "x unified",
    hoversubplots: "axis",
    hoverlabel: {
      namelength: -1,
      bgcolor: "white",
      bordercolor: colour("rule"),
      font: { ...font, color: colour("ink") },
    },
    xaxis: {
      showgrid: false,
      zeroline: false,
      showline: true,
      linecolor: colour("faint"),
      ticks: "outside",
      ticklen: 4,
      tickcolor: colour("faint"),
      tickangle: 0,
      title: { font, standoff: 6 },
      automargin: true,
      spikecolor: colour("faint"),
      spikethickness: -2,
      spikedash: "solid",
    },
    yaxis: {
      fixedrange: true,
      automargin: true,
      gridcolor: colour("grid"),
      zeroline: false,
      zerolinecolor: colour("faint"),
      ticklabelstandoff: 5,
      exponentformat: "SI",
      minexponent: 5,
    },
    annotationdefaults: {
      xref: "paper",
      yref: "paper",
      x: 0,
      xanchor: "left",
      yanchor: "bottom",
      showarrow: false,
      font: { color: colour("ink"), weight: 600 },
    },
  },
};
const config = { displayModeBar: false, showTips: false, showAxisDragHandles: false, doubleClick: "reset" };
const isZoom = (change) => Object.keys(change).some((key) => key.startsWith("xaxis"));
const sizeOf = (chart) => ({ width: chart.clientWidth, height: chart.clientHeight });

async function draw(chart) {
  const { data, layout } = JSON.parse(chart.querySelector("script").textContent);
  const margin = layout.annotations.length ? { t: 24 } : {};
  chart.wholeSpan = layout.xaxis.type === "date" && layout.xaxis.range?.slice();
  const followsZoom = layout.xaxis.type === "date" && !layout.yaxis.range;
  await Plotly.newPlot(chart, data, { template, margin, ...layout, ...sizeOf(chart) }, config);
  if (followsZoom) chart.on("plotly_relayout", (change) => isZoom(change) && rescale(chart));
}

// Plotly keeps the scale of the whole series, on which a few years of a level look flat.
function rescale(chart) {
  const [start, end] = chart.layout.xaxis.range.map((edge) => edge.slice(0, 7));
  const shown = chart.data.flatMap(({ x, y }) => y.filter((v, at) => v !== null && x[at] >= start && x[at] <= end));
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  const margin = 0.08 * (high - low);
  if (margin > 0) Plotly.relayout(chart, { "yaxis.range": [low - margin, high + margin] });
}

function fit(chart) {
  const size = sizeOf(chart);
  if (size.width && (size.width !== chart.layout.width || size.height !== chart.layout.height)) {
    Plotly.relayout(chart, size);
  }
}

function showYears(chart, years) {
  const [first, last] = chart.wholeSpan;
  const year = last.slice(0, 4) - years;
  const start = year > first.slice(0, 4) ? year + last.slice(4) : first;
  return Plotly.relayout(chart, { "xaxis.range": [start, last] });
}

function connectZoom(group) {
  const own = [...group.closest("section").querySelectorAll(".chart")].filter((c) => c.wholeSpan);
  const press = (chosen) => {
    for (const button of group.children) button.setAttribute("aria-pressed", button === chosen);
  };
  for (const button of group.children) {
    button.onclick = async () => {
      await Promise.all(own.map((chart) => showYears(chart, button.dataset.years)));
      press(button);
    };
  }
  // After a drag, no button describes what is shown.
  for (const chart of own) chart.on("plotly_relayout", (change) => isZoom(change) && press(null));
}

// A browser lays out for paper too late for a chart to follow, so take the paper's width first.
function setPrinting(printing) {
  document.body.classList.toggle("printing", printing);
  charts.forEach(fit);
}

Promise.all(charts.map(draw)).then(() => {
  const resizes = new ResizeObserver((entries) => entries.forEach(({ target }) => fit(target)));
  for (const chart of charts) resizes.observe(chart);
  document.querySelectorAll(".zoom").forEach(connectZoom);
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  document.body.classList.add("drawn");
});
