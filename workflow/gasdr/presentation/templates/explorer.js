// The explorer's choosers, which pick among the charts of explorer.py.

function chosen() {
  const { programmes } = DATA.scenarios[byId("scenario").selectedIndex];
  return { programme: programmes[byId("programme").selectedIndex], baseline: programmes[0] };
}

const mapIn = (chart) => chart.panels[0].marks[0];

function drawMap(id, title, chart) {
  byId(id).previousElementSibling.textContent = title;
  drawChart(byId(id), chart);
}

function nearest(hours, hour) {
  const distances = hours.map((each) => Math.abs(each - hour));
  return distances.indexOf(Math.min(...distances));
}

// With no moment given, each run is shown at its own worst.
function drawTown(moment) {
  const { programme, baseline } = chosen(), { maps, note } = DATA.town;
  const own = maps[programme.run], usual = maps[baseline.run];
  byId("town").hidden = !(own && usual);
  if (byId("town").hidden) {
    byId("about-town").textContent = Object.keys(maps).length ? "To keep this page small, it has no map of this programme." : note;
    return;
  }
  const at = moment ?? own.worst, then = moment === undefined ? usual.worst : nearest(usual.hours, own.hours[at]);
  Object.assign(byId("moment"), { max: own.hours.length - 1, value: at });
  const { start } = unpackChart(programme.chart), charts = [usual, own].map(({ pressure }) => unpackChart(pressure));
  const maximum = Math.max(...charts.map((chart) => mapIn(chart).maximum));
  [["map-usual", "Without the programme", usual, then], ["map-own", "With it", own, at]].forEach(([id, title, { hours, worst }, shown], i) => {
    const map = mapIn(charts[i]), nodes = map.east.length;
    Object.assign(map, { maximum, values: map.values.slice(shown * nodes, (shown + 1) * nodes) });
    drawMap(id, `${title}: ${inWords(start, hours[shown])}${shown === worst ? ", its worst moment" : ""}`, charts[i]);
  });
  drawMap("map-cold", "Who gets cold with it: the worst shortfall of the run", unpackChart(own.shortfall));
  const x = stamp(start, own.hours[at]), others = byId("courses").layout.shapes.filter(({ name }) => name !== "moment");
  const line = { name: "moment", type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: INK, width: 1 } };
  Plotly.relayout(byId("courses"), { shapes: [...others, line] });
  const { minimum, unit } = mapIn(charts[0]);
  byId("about-town").textContent = `Orange squares are below the minimum of ${NUMBER.format(minimum)} ${unit}. The upright line on the time axis is the map's moment, and a click there moves it. ${note}`;
}

function showProgramme() {
  const { programme } = chosen();
  byId("chosen").textContent = `${programme.name}, in ${byId("scenario").selectedOptions[0].text}.`;
  byId("facts").textContent = programme.facts;
  byId("about-courses").textContent = programme.notes;
  drawChart(byId("courses"), unpackChart(programme.chart));
  if (DATA.town) drawTown();
}

// The programme stays the same from scenario to scenario, where it can.
function showScenario(run) {
  const { programmes, first } = DATA.scenarios[byId("scenario").selectedIndex], list = byId("programme");
  const before = list.selectedOptions[0]?.text;
  const wanted = [(each) => each.run === run, (each) => each.name === before, (each) => each.run === first];
  list.replaceChildren(...programmes.map(({ name, run }) => new Option(name, run)));
  list.selectedIndex = wanted.map((test) => programmes.findIndex(test)).find((found) => found >= 0) ?? 0;
  showProgramme();
}

function explore(run) {
  const found = DATA.scenarios.findIndex(({ programmes }) => programmes.some((each) => each.run === run));
  if (found < 0 || isNarrow()) return; // on a phone, a tap is the only way to hover
  byId("scenario").selectedIndex = found;
  showScenario(run);
  byId("explorer").scrollIntoView({ behavior: "smooth" });
}

byId("scenario").append(...DATA.scenarios.map(({ title }) => new Option(title)));
byId("scenario").addEventListener("change", () => showScenario());
byId("programme").addEventListener("change", showProgramme);
showScenario();
if (DATA.town) {
  byId("moment").addEventListener("input", ({ target }) => drawTown(target.valueAsNumber));
  byId("worst").addEventListener("click", () => drawTown());
  byId("courses").on("plotly_click", ({ points: [point] }) => {
    const map = DATA.town.maps[chosen().programme.run];
    if (map) drawTown(nearest(map.hours, point.data.givenX[point.pointIndex]));
  });
}
