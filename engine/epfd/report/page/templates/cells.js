// Choosing a cell on a map. report/page/embedding.py packs the data, and report/figures/projection.py has the same projections.

const byId = (id) => document.getElementById(id);
const unpack = (Type, text) => new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);

const RADIAN = Math.PI / 180;
const NOT_OBSERVABLE = -32768;
const NO_POWER = -32767;
const STEPS_PER_DB = 100;
const RING_RADIUS = 0.06; // of the mark around the chosen cell, in the map's units

const sky = JSON.parse(byId("cells").textContent);
const horizontal = sky.frame === "horizontal";
const bounds = unpack(Float32Array, sky.bounds); // for each cell: low and high longitude, low and high latitude
const boundsOf = (cell) => bounds.subarray(4 * cell, 4 * cell + 4);
const cells = [...Array(bounds.length / 4).keys()];
const subjects = sky.subjects.map((subject) => ({
  ...subject,
  losses: unpack(Float32Array, subject.losses), // for each cell: loss, its two bounds, trials
  levels: unpack(Int16Array, subject.levels), // for each cell and percentage: steps above sky.origin
}));
let chosen = sky.first;

// To the map's units, with y downward.
function project(longitude, latitude) {
  if (horizontal) {
    const radius = 1 - latitude / 90;
    return [radius * Math.sin(longitude * RADIAN), -radius * Math.cos(longitude * RADIAN)];
  }
  const [half, cos] = [((180 - longitude) * RADIAN) / 2, Math.cos(latitude * RADIAN)];
  const scale = Math.sqrt(1 + cos * Math.cos(half));
  return [(2 * cos * Math.sin(half)) / scale, -Math.sin(latitude * RADIAN) / scale];
}

// Outside the map, the latitude is one that no cell has.
function unproject(x, y) {
  if (horizontal) return [(Math.atan2(x, -y) / RADIAN + 360) % 360, 90 * (1 - Math.hypot(x, y))];
  const squared = 1 - (x * x) / 8 - (y * y) / 2;
  if (squared < 0.5) return [NaN, NaN];
  const z = Math.sqrt(2 * squared);
  return [180 - (2 * Math.atan2(z * x, 2 * (2 * squared - 1))) / RADIAN, Math.asin(-z * y) / RADIAN];
}

function middleOf(cell) {
  const [west, east, south, north] = boundsOf(cell);
  return project((west + east) / 2, (south + north) / 2);
}

// The cell under a point, or the nearest direction within reach of it; else undefined.
function cellAt(x, y) {
  if (!sky.grid) {
    const distances = cells.map(middleOf).map(([across, down]) => Math.hypot(across - x, down - y));
    const nearest = cells.reduce((best, cell) => (distances[cell] <= distances[best] ? cell : best));
    return distances[nearest] < 2 * RING_RADIUS ? nearest : undefined;
  }
  const [longitude, latitude] = unproject(x, y);
  return cells.find((cell) => {
    const [west, east, south, north] = boundsOf(cell);
    return west <= longitude && longitude <= east && south <= latitude && latitude <= north;
  });
}

// A small cell's outline would hide its colour, so it gets a ring instead.
function markOf(cell) {
  const [west, east, south, north] = boundsOf(cell);
  if (north - south < 5) {
    const [[x, y], r] = [middleOf(cell), RING_RADIUS];
    return `M${x - r},${y}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
  }
  const corners = [[west, south], [east, south], [east, north], [west, north], [west, south]];
  const side = ([a, b], [c, d]) => Array.from({ length: 24 }, (_, k) => project(a + ((c - a) * k) / 24, b + ((d - b) * k) / 24));
  return `M${corners.slice(1).flatMap((corner, index) => side(corners[index], corner)).join("L")}Z`;
}

function placeOf(cell) {
  const [west, east, south, north] = Array.from(boundsOf(cell), (angle) => `${+angle.toFixed(2)}°`.replace("-", "−"));
  const span = (from, to) => (from === to ? from : `${from} to ${to}`);
  const [longitude, latitude] = horizontal ? ["Azimuth", "elevation"] : ["Right ascension", "declination"];
  return `${longitude} ${span(west, east)}, ${latitude} ${span(south, north)}`;
}

// The loss and its interval, in words.
function lossOf(subject, cell) {
  const [loss, low, high, trials] = subject.losses.subarray(4 * cell, 4 * cell + 4);
  if (!trials) return ["–", "–"];
  const count = `${Math.round((loss * trials) / 100)} of ${trials} trial${trials === 1 ? "" : "s"}`;
  return [`${loss.toFixed(2)} % (${count})`, `${low.toFixed(2)} to ${high.toFixed(2)} %`];
}

function levelsOf(subject, cell) {
  const count = sky.percent.length;
  return Array.from(subject.levels.subarray(count * cell, count * (cell + 1)), (steps) => {
    if (steps === NOT_OBSERVABLE) return NaN;
    return steps === NO_POWER ? -Infinity : sky.origin + steps / STEPS_PER_DB;
  });
}

function show(cell) {
  chosen = cell;
  const index = byId("subject")?.selectedIndex ?? 0;
  const subject = subjects[index];
  const levels = levelsOf(subject, cell);
  const level = levels[subject.levelAt];
  document.querySelectorAll(".maps").forEach((maps, each) => (maps.hidden = each !== index));
  document.querySelectorAll(".map path").forEach((path) => path.setAttribute("d", markOf(cell)));
  byId("cell-index").value = cell;
  byId("cell-place").textContent = placeOf(cell);
  lossOf(subject, cell).forEach((text, each) => byId(["cell-loss", "cell-interval"][each])?.replaceChildren(text));
  byId("cell-level-name").textContent = subject.levelName;
  byId("cell-level").textContent = Number.isFinite(level) ? `${signed(level, 2)} dB(W/m²) at 0 dBi` : level < 0 ? "no power" : "–";
  const criterion = +sky.percent[subject.levelAt].toFixed(6);
  drawCdf(byId("cell-cdf"), { levels, percent: sky.percent, threshold: sky.threshold, criterion, colour: subject.colour });
}

for (const map of document.querySelectorAll(".map svg")) {
  // Unlike a click, a pointer event gives fractions of a pixel, which the cells of a fine grid need.
  map.addEventListener("pointerup", (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    if (event.button === 0) show(cellAt(x, y) ?? chosen);
  });
}
byId("cell-index").addEventListener("input", ({ target }) => {
  if (target.valueAsNumber in cells) show(target.valueAsNumber);
});
byId("cell-index").addEventListener("change", () => show(chosen));
byId("subject")?.addEventListener("change", () => show(chosen));
show(chosen);
