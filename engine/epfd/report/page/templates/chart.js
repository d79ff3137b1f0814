// One cumulative distribution, drawn into an SVG element of 520 by 370.

const PLOT = { left: 58, right: 505, top: 24, bottom: 318 };
const DEPTH_DB = 60; // how far below the highest level the axis reaches

const signed = (value, decimals) => value.toFixed(decimals).replace("-", "−");

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  parent.append(element);
}

function levelAxis(levels, threshold) {
  const finite = levels.filter(Number.isFinite);
  const highest = Math.max(...finite);
  const shown = [threshold ?? finite.at(-1) ?? 0, ...finite.filter((level) => level >= highest - DEPTH_DB)];
  const [least, most] = [Math.min(...shown) - 0.5, Math.max(...shown) + 0.5];
  const step = [1, 2, 5, 10, 20, 50].find((each) => (most - least) / each <= 6) ?? 100;
  return { low: Math.floor(least / step) * step, high: Math.ceil(most / step) * step, step };
}

// The curve is flat at the share with no power, from the left edge up to the lowest level seen.
function curvePoints(levels, percent) {
  const first = levels.findIndex(Number.isFinite);
  const points = levels.map((level, index) => [level, percent[index]]).slice(first);
  return first > 0 ? [[-Infinity, percent[first - 1]], [levels[first], percent[first - 1]], ...points] : points;
}

function drawCdf(svg, { levels, percent, threshold, criterion, colour }) {
  const { left, right, top, bottom } = PLOT;
  const { low, high, step } = levelAxis(levels, threshold);
  const x = (level) => left + (Math.max(level - low, 0) / (high - low)) * (right - left);
  const y = (share) => bottom - (share / 100) * (bottom - top);
  const line = (x1, y1, x2, y2, stroke, more = {}) => add(svg, "line", { x1, y1, x2, y2, stroke, ...more });
  const text = (x, y, anchor, words, more = {}) => add(svg, "text", { x, y, "text-anchor": anchor, ...more }, words);

  svg.replaceChildren();
  for (let level = low; level <= high; level += step) {
    line(x(level), top, x(level), bottom, "#e4e4e4");
    text(x(level), bottom + 19, level < high ? "middle" : "end", signed(level, 0), { dx: level < high ? 0 : 14 });
  }
  for (let share = 0; share <= 100; share += 20) {
    line(left, y(share), right, y(share), "#e4e4e4");
    text(left - 7, y(share) + 5, "end", share);
  }
  add(svg, "path", { d: `M${left},${top}V${bottom}H${right}`, fill: "none", stroke: "#1a1a1a" });
  text((left + right) / 2, bottom + 44, "middle", "Mean epfd at 0 dBi, dB(W/m²)");
  text(-(top + bottom) / 2, 15, "middle", "Integrations at or below the level (%)", { transform: "rotate(-90)" });
  if (threshold !== null) {
    line(x(threshold), top - 4, x(threshold), bottom, "#1a1a1a", { id: "cell-threshold", "stroke-dasharray": "6 4" });
    text(Math.min(x(threshold), right - 24), top - 9, "middle", "Threshold");
    line(left, y(criterion), right, y(criterion), "#666", { "stroke-dasharray": "1.5 3", "stroke-width": 1.5 });
    text(left + 6, y(criterion) + 16, "start", `${criterion} %`, { fill: "#666" });
  }

  if (levels.some(Number.isFinite)) {
    const points = curvePoints(levels, percent).map(([level, share]) => `${x(level).toFixed(2)},${y(share).toFixed(2)}`);
    add(svg, "polyline", { id: "cell-curve", points: points.join(" "), fill: "none", stroke: colour, "stroke-width": 2 });
  } else {
    const why = Number.isNaN(levels[0]) ? "Not observable in any trial" : "No power in any trial";
    text((left + right) / 2, y(50), "middle", why, { fill: "#666", stroke: "white", "stroke-width": 8, "paint-order": "stroke" });
  }
}
