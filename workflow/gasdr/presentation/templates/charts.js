// Draws any chart of charts/chart.py with Plotly, from the data of page_data.py.

const DATA = JSON.parse(document.getElementById("data").textContent);
const INK = "#333333", DANGER = "#d55e00";
const NO_VALUE = 65535;
const PANEL_HEIGHT = 190;
const PRINTED = { width: 690, height: 740 }; // fits both A4 and Letter
const byId = (id) => document.getElementById(id);
const isNarrow = () => innerWidth < 600;

// Plotly reads a little HTML in every text, so all of them pass through here.
function asText(text, width = isNarrow() ? 34 : 60) {
  const lines = text.split("\n").flatMap((line) => line.match(new RegExp(`\\S.{0,${width}}(?=\\s|$)|\\S{1,${width}}`, "gu")) ?? []);
  return lines.map((line) => line.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)).join("<br>");
}

// Times are the scenario's clock at its start, which is treated as UTC so that no reader's zone moves it.
const timeAt = (start, hours) => Date.parse(start + "Z") + Math.round(hours * 3600) * 1000;
const stamp = (start, hours) => new Date(timeAt(start, hours)).toISOString().slice(0, 19);
const CLOCK = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", dateStyle: "medium", timeStyle: "short" });
const inWords = (start, hours) => CLOCK.format(timeAt(start, hours));
const NUMBER = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });

function unpackArray(stored) {
  const { first, step, count, low, levels } = stored;
  if (count) return Array.from({ length: count }, (_, i) => first + i * step);
  if (levels === undefined) return stored;
  const bytes = new DataView(Uint8Array.from(atob(levels), (letter) => letter.charCodeAt(0)).buffer);
  return Array.from({ length: bytes.byteLength / 2 }, (_, i) => {
    const level = bytes.getUint16(2 * i, true);
    return level === NO_VALUE ? null : low + level * step;
  });
}

function unpackChart([outline, ...arrays]) {
  const filled = (_, value) => value?.array === undefined ? value : unpackArray(DATA.arrays[arrays[value.array]]);
  return JSON.parse(JSON.stringify(DATA.outlines[outline]), filled);
}

const SHAPES = {
  circle: "M8.5 10a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  ring: "M6 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0",
  square: "M9 6h8v8h-8z",
  diamond: "M13 5l5 5-5 5-5-5z",
  "triangle-up": "M13 5l5 9H8z",
  "triangle-down": "M13 15l5-9H8z",
  "triangle-left": "M8 10l9-5v10z",
  "triangle-right": "M18 10l-9-5v10z",
  cross: "M12 5h2v4h4v2h-4v4h-2v-4H8V9h4z",
  x: "M9 6l8 8m0-8l-8 8",
  area: "M1 4h24v12H1z",
};

// A legend of our own wraps on a phone, and takes names as text.
function writeLegend(list, keys) {
  list.replaceChildren(...keys.map(({ name, colour, line, marker, hollow, opacity }) => {
    const item = document.createElement("li");
    const dashes = { dash: "6 3", dot: "2 3", dashdot: "6 3 2 3" }[line] ?? "";
    item.innerHTML = `<svg viewBox="0 0 26 20" stroke="${colour}" stroke-width="1.5" opacity="${opacity}">
      <path d="${line ? "M0 10h26" : ""}" stroke-dasharray="${dashes}"/>
      <path d="${SHAPES[marker] ?? ""}" fill="${hollow || marker === "ring" ? "#ffffff" : colour}"/></svg>`;
    item.append(name);
    return item;
  }));
}

const tinted = (colour, opacity) => colour + Math.round(255 * opacity).toString(16).padStart(2, "0");
const placed = (chart, x) => chart.start ? stamp(chart.start, x) : x;
const xValues = (chart, mark) => ({ x: mark.x.map((x) => placed(chart, x)), givenX: mark.x });
const boxesOf = (panel) => panel.marks.filter(({ type }) => type === "Box");

// Through time, one label lists every line of the panel at the moment under the pointer.
function listedOnHover(name, panel) {
  const unit = panel.y_title.match(/\((.*)\)$/)?.[1] ?? "";
  return { name: asText(name), hovertemplate: `%{y:,.4~r} ${asText(unit)}` };
}

// For each type of mark, its traces.
const TRACES = {
  Mark(mark, panel, chart) {
    const isRing = mark.marker === "ring", isSteps = mark.line === "steps";
    const name = [mark.name, mark.detail].filter(Boolean).join(", ");
    const note = (x, i) => mark.notes[i] ?? `${name}\n${panel.x_title}: ${panel.whole_x ? x : NUMBER.format(x)}\n${panel.y_title}: ${NUMBER.format(mark.y[i])}`;
    return [{
      ...xValues(chart, mark), y: mark.y, opacity: mark.opacity, customdata: mark.runs, cliponaxis: false,
      mode: [mark.line && "lines", mark.marker && "markers"].filter(Boolean).join("+"),
      line: { color: mark.colour, width: 1.8 * mark.width, dash: isSteps ? "solid" : mark.line, shape: isSteps ? "hv" : "linear" },
      marker: {
        symbol: isRing ? "circle-open" : mark.marker,
        size: isRing ? 20 : mark.sizes?.map((size) => 9 * size) ?? 9,
        color: mark.hollow ? "#ffffff" : mark.colour,
        line: { color: mark.colour, width: 1.3 },
      },
      ...(chart.start ? listedOnHover(name, panel) : { hoverinfo: "text", hovertext: mark.x.map((x, i) => asText(note(x, i))) }),
    }];
  },
  Band(mark, panel, chart) {
    const colour = tinted(mark.colour, mark.opacity);
    const edge = (y, name) => ({
      ...xValues(chart, mark), y, mode: "lines", line: { color: colour, width: 0, shape: mark.steps ? "hv" : "linear" },
      ...(name ? listedOnHover(name, panel) : { hoverinfo: "skip" }),
    });
    return [edge(mark.high, mark.edge_names?.[1]), { ...edge(mark.low, mark.edge_names?.[0]), fill: "tonexty", fillcolor: colour }];
  },
  Box(mark, panel) {
    const row = boxesOf(panel).indexOf(mark), [q1, median, q3] = mark.quartiles;
    return [{
      type: "box", orientation: "h", y: [row], q1: [q1], median: [median], q3: [q3], width: 0.6, hoverinfo: "x",
      lowerfence: [mark.whiskers[0]], upperfence: [mark.whiskers[1]], line: { color: mark.colour, width: 1.3 },
    }, {
      x: mark.outliers, y: mark.outliers.map(() => row), mode: "markers", hoverinfo: "x", marker: { symbol: "circle-open", size: 5, color: INK },
    }];
  },
  Map(mark, panel, chart, [left, right]) {
    const { east, north, values, minimum, colours } = mark;
    const size = Math.max(3.5, Math.min(12, 130 / Math.sqrt(east.length)));
    // Packing may move a value that lies on the minimum by half a step.
    const isLow = (value) => minimum !== null && value < minimum - mark.maximum / (2 * NO_VALUE);
    const along = (place) => mark.pipes.flatMap(([from, to]) => [place[from], place[to], null]);
    const dots = (wanted, marker) => {
      const nodes = [...values.keys()].filter((node) => values[node] !== null && wanted(values[node]));
      return {
        x: nodes.map((node) => east[node]), y: nodes.map((node) => north[node]), mode: "markers", hoverinfo: "text",
        hovertext: nodes.map((node) => asText(`Node ${mark.node_names[node]}: ${NUMBER.format(values[node])} ${mark.unit}`)),
        marker: { size, color: nodes.map((node) => values[node]), ...marker },
      };
    };
    const colorbar = {
      orientation: "h", x: (left + right) / 2, len: right - left, y: 0, yanchor: "top", thickness: 8, outlinewidth: 0,
      title: { text: asText(`${mark.quantity} (${mark.unit})`), side: "bottom" },
    };
    const colorscale = colours.map((colour, i) => [i / (colours.length - 1), colour]);
    return [
      { x: along(east), y: along(north), mode: "lines", line: { color: "#cccccc", width: 1 }, hoverinfo: "skip" },
      dots((value) => !isLow(value), { colorscale, colorbar, showscale: true, cmin: minimum, cmax: mark.maximum }),
      dots(isLow, { color: DANGER, symbol: "square" }),
    ];
  },
};

// Marks that span a panel whatever its range are Plotly's shapes, on the panel's axes x and y.
const SPANNING = {
  ReferenceLine(mark, chart, x, y) {
    const at = mark.upright ? placed(chart, mark.value) : mark.value;
    const ends = mark.upright
      ? { xref: x, x0: at, x1: at, yref: `${y} domain`, y0: 0, y1: 1 }
      : { yref: y, y0: at, y1: at, xref: `${x} domain`, x0: 0, x1: 1 };
    return { type: "line", ...ends, line: { color: mark.colour, width: 1.4, dash: mark.line } };
  },
  Shade: (mark, chart, x, y) => ({
    type: "rect", xref: x, x0: placed(chart, mark.first), x1: placed(chart, mark.last), yref: `${y} domain`, y0: 0, y1: 1,
    fillcolor: tinted(mark.colour, mark.opacity), line: { width: 0 }, layer: "below",
  }),
};

const isMap = (panel) => panel.marks.some(({ type }) => type === "Map");
const axis = (title, more) => ({
  title: { text: asText(title), standoff: 6, font: { size: 12 } },
  automargin: true, gridcolor: "#ececec", zerolinecolor: "#cccccc", exponentformat: "none", ...more,
});

function xAxis(chart, panel) {
  if (isMap(panel)) return { visible: false };
  const range = panel.x_range?.map((x) => panel.log_x ? Math.log10(x) : placed(chart, x));
  if (chart.start) return axis("", { type: "date", range, hoverformat: "%a %-d %b %Y, %H:%M" });
  if (!panel.whole_x) return axis(panel.x_title, { type: panel.log_x ? "log" : "linear", range });
  const xs = panel.marks.flatMap((mark) => mark.x ?? []);
  return axis(panel.x_title, { range, tickformat: "d", dtick: Math.ceil((Math.max(...xs) - Math.min(...xs)) / 8) || 1 });
}

function yAxis(chart, panel, x, isStacked) {
  if (isMap(panel)) return { visible: false, scaleanchor: x };
  const labels = boxesOf(panel).map(({ label }) => asText(label));
  if (labels.length) return axis("", { tickvals: [...labels.keys()], ticktext: labels, autorange: "reversed", zeroline: false });
  const title = isStacked ? panel.y_title.replace(" (", "\n(") : panel.y_title;
  return axis(title, { fixedrange: isStacked, rangemode: panel.from_zero ? "tozero" : "normal" });
}

// The part of the chart's length that each panel takes, from 0 to 1.
function extents(panels, gap) {
  const length = (1 - gap * (panels.length - 1)) / panels.reduce((sum, { size }) => sum + size, 0);
  let next = 0;
  return panels.map(({ size }) => {
    const first = next;
    next += size * length + gap;
    return [first, Math.min(next - gap, 1)];
  });
}

// The legend goes in the list that follows the element, if there is one.
function drawChart(element, chart) {
  const { panels, side_by_side: sideBySide } = chart, isStacked = !sideBySide && panels.length > 1;
  const titleWidth = (isNarrow() ? 45 : 90) / (sideBySide ? panels.length : 1) | 0;
  const titles = panels.map(({ title }) => asText(title, titleWidth));
  const titleHeight = 16 * Math.max(...titles.map((title) => title ? title.split("<br>").length : 0));
  const height = panels.reduce((sum, { size }) => sum + size * PANEL_HEIGHT + titleHeight, 0);
  if (isStacked) element.style.height = `${height}px`;
  const traces = [], layout = {
    margin: { l: 10, r: 10, t: 8 + titleHeight, b: 10 },
    font: { family: "system-ui, sans-serif", size: 11, color: INK },
    height: isStacked ? height : undefined,
    showlegend: false, shapes: [], annotations: [],
    hovermode: chart.start ? "x unified" : "closest",
    hoversubplots: "single",
    hoverlabel: { bgcolor: "#ffffff", align: "left", font: { color: INK } },
    dragmode: isNarrow() ? false : "zoom", // on a phone a drag must scroll the page
    uirevision: panels.some(isMap), // a map keeps its zoom when it is drawn again
  };
  extents(panels, sideBySide ? 0.1 : (20 + titleHeight) / height).forEach(([first, last], number) => {
    const panel = panels[number], yNumber = number ? number + 1 : "", xNumber = sideBySide ? yNumber : "";
    const x = `x${xNumber}`, y = `y${yNumber}`, across = sideBySide ? [first, last] : [0, 1];
    layout[`xaxis${xNumber}`] = { ...xAxis(chart, panel), anchor: y, domain: across };
    layout[`yaxis${yNumber}`] = {
      ...yAxis(chart, panel, x, isStacked), anchor: x, domain: sideBySide ? [0, 1] : [1 - last, 1 - first],
      ...(chart.same_y && number ? { matches: "y" } : {}),
    };
    if (panel.title) {
      const corner = { xref: `${x} domain`, x: 0, xanchor: "left", yref: `${y} domain`, y: 1, yanchor: "bottom" };
      layout.annotations.push({ text: titles[number], align: "left", showarrow: false, ...corner });
    }
    for (const mark of panel.marks) {
      if (mark.type in SPANNING) layout.shapes.push(SPANNING[mark.type](mark, chart, x, y));
      else traces.push(...TRACES[mark.type](mark, panel, chart, across).map((trace) => ({ ...trace, xaxis: x, yaxis: y })));
    }
  });
  Plotly.react(element, traces, layout, { displayModeBar: false, responsive: true, showTips: false });
  if (element.nextElementSibling?.matches(".legend")) writeLegend(element.nextElementSibling, chart.legend);
}

// A folded chart has no size, so each is drawn when it is first shown.
function drawShownCharts() {
  for (const element of document.querySelectorAll(".chart:not(.js-plotly-plot)")) {
    if (element.closest("details:not([open])")) continue;
    drawChart(element, unpackChart(DATA.charts[element.dataset.of][element.dataset.number]));
    element.on("plotly_click", ({ points }) => explore(points[0].customdata));
  }
}
drawShownCharts();
document.addEventListener("toggle", drawShownCharts, true);

// A chart keeps its size in pixels, so it is told the paper's.
addEventListener("beforeprint", () => {
  for (const element of document.querySelectorAll(".js-plotly-plot")) {
    const width = element.classList.contains("map") ? PRINTED.width / 3 - 12 : PRINTED.width;
    Plotly.relayout(element, { width, height: Math.min(element.clientHeight || 300, PRINTED.height) });
  }
});
addEventListener("afterprint", () => {
  for (const element of document.querySelectorAll(".js-plotly-plot")) {
    Plotly.relayout(element, { width: null, height: null, autosize: true });
  }
});
