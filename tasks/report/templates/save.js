// A saved chart leaves its page, so it takes a title, a key and its source along.

const PICTURE = { width: 960, height: 540 };
const asText = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const words = (element) => element?.textContent.trim().replace(/\s+/g, " ") ?? "";
const wrap = (text, width) => text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, "gu")) ?? [];

const stroke = (name, dash) => ({ mode: "lines", line: { color: colour(name), width: 1.6, dash } });
const mark = (symbol, name = "orange") => ({
  mode: "markers",
  marker: { symbol, color: colour(name), size: 10, line: { width: 1.4 * symbol.endsWith("-open") } },
});
// By the classes of the page's own key.
const SWATCHES = {
  line: stroke("blue"),
  faint: stroke("faint"),
  ink: stroke("ink", "dot"),
  dashes: stroke("orange", "5px,4px"),
  shade: mark("square", "shade"),
  wash: mark("square", "wash"),
  circle: mark("circle-open"),
  square: mark("square-open"),
  diamond: mark("diamond-open"),
  cross: mark("x-thin-open"),
  triangle: mark("triangle-up"),
};

function picture(chart) {
  const key = [...chart.closest("section").querySelectorAll(".key li")].map((entry) => (
    { x: [null], y: [null], name: asText(words(entry)), ...SWATCHES[entry.firstElementChild.className] }
  ));
  const measure = words(chart.closest("figure")?.querySelector("figcaption span"));
  const title = wrap(chart.getAttribute("aria-label") + (measure && ` (${measure})`), 80);
  const subtitle = wrap(document.title, 120);
  const source = wrap(`${words(document.getElementById("sources"))} Computed by cliots.`, 160);
  const layout = structuredClone(chart.layout);
  const top = 76 + 27 * title.length + 19 * subtitle.length;
  const bottom = 64 + 15 * source.length;
  const text = (lines, size, name, place) => ({
    text: lines.map(asText).join("<br>"),
    font: { size, color: colour(name), weight: 400 },
    align: "left",
    yanchor: "top",
    xshift: -40,
    ...place,
  });
  layout.annotations.push(
    text(title, 21, "ink", { y: 1, yshift: top - 14 }),
    text(subtitle, 14, "muted", { y: 1, yshift: top - 18 - 27 * title.length }),
    text(source, 11, "muted", { y: 0, yshift: -52 }),
  );
  return {
    data: [...chart.data.map((trace) => ({ ...trace, showlegend: false })), ...key],
    layout: {
      ...layout,
      font: { size: 14 },
      paper_bgcolor: "white",
      plot_bgcolor: "white",
      margin: { l: 64, r: 28, t: top, b: bottom },
      showlegend: true,
      legend: { orientation: "h", x: 0, yref: "container", y: 1 - (top - 46) / PICTURE.height, yanchor: "top", font: { size: 13 } },
    },
  };
}

function save(chart, format) {
  const name = `${document.title.split(":")[0]} ${chart.getAttribute("aria-label")}`;
  const filename = name.toLowerCase().match(/[\p{L}\p{N}]+/gu).join("-").slice(0, 80);
  return Plotly.downloadImage(picture(chart), { ...PICTURE, format, filename, scale: format === "png" ? 2 : 1 });
}

for (const chart of charts) {
  const group = Object.assign(document.createElement("div"), { className: "save", textContent: "Save as" });
  for (const format of ["png", "svg"]) {
    const button = { textContent: format.toUpperCase(), onclick: () => save(chart, format) };
    group.append(Object.assign(document.createElement("button"), button));
  }
  chart.after(group);
}
