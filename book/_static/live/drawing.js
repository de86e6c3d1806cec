// Elements, axes and rings. Every panel is an SVG that is 360 units wide, which is about its width
// in pixels both on a phone and, two abreast, on a desktop.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {number[]} Point */
/** @typedef {ReturnType<typeof ring>} Ring */

const WIDTH = 360;
/** @type {Method[]} */
const METHODS = ["mle", "w1", "w2"];
const NAMES = { mle: "MLE", w1: "W₁", w2: "W₂" };

/** @template {Element} E @param {E} element @param {Attributes} attributes */
function set(element, attributes) {
  for (const name in attributes) element.setAttribute(name, String(attributes[name]));
  return element;
}

/**
 * Make an HTML element. A child that is a string stays text, whatever it holds.
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
function html(tag, attributes, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * Make an SVG element, whose look is given by classes of live.css.
 * @param {string} tag @param {string} look
 * @param {Attributes} attributes @param {(Node | string)[]} children
 */
function svg(tag, look, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.append(...children);
  return set(element, { class: look, ...attributes });
}

/** @param {number} height @param {string} label @param {Node[]} children */
function panel(height, label, ...children) {
  const attributes = { viewBox: `0 0 ${WIDTH} ${height}`, role: "group", "aria-label": label };
  return svg("svg", "", attributes, ...children);
}
/** @param {string} look @param {Point} point @param {(Node | string)[]} words */
const text = (look, [x, y], ...words) => svg("text", look, { x, y }, ...words);
/** @param {string} look @param {Point} point @param {number} r */
const dot = (look, [cx, cy], r) => svg("circle", look, { cx, cy, r });
/**
 * Draw one or more lines, each through a list of points.
 * @param {string} look @param {Point[][]} lines
 */
const path = (look, ...lines) =>
  svg("path", look, { d: lines.map((line) => `M${line.map(written).join("L")}`).join("") });
/** @param {Point} point */
const written = ([x, y]) => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
/** Return the corners of a rectangle. @param {Point} corner @param {Point} opposite */
const box = ([a, b], [c, d]) => [[a, b], [c, b], [c, d], [a, d]];

/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/**
 * Return evenly spaced numbers, ends included.
 * @param {number} a @param {number} b @param {number} steps
 */
const spaced = (a, b, steps) => range(steps + 1).map((k) => a + ((b - a) * k) / steps);
/** Map [a, b] onto [c, d], and back. @param {number[]} from @param {number[]} to */
function scale([a, b], [c, d]) {
  const back = (/** @type {number} */ y) => a + ((y - c) * (b - a)) / (d - c);
  return Object.assign((/** @type {number} */ x) => c + ((x - a) * (d - c)) / (b - a), { back });
}

/** Count the values from 0 to 1 in equal bins. @param {number[]} values @param {number} bins */
function tallies(values, bins) {
  const counts = range(bins).map(() => 0);
  for (const value of values) counts[Math.floor(value * bins) % bins]++;
  return counts;
}

/** Write a number with a true minus sign, and no sign on zero. @param {number} value */
function number(value, decimals = 0) {
  if (value === Infinity) return "∞";
  if (value >= 1e5) return value.toExponential(1).replace("+", "");
  return Number(value.toFixed(decimals)).toFixed(decimals).replace("-", "−");
}
/** @param {number} angle */
const degrees = (angle, decimals = 0) => `${number(angle / DEGREE, decimals)}°`;
/** @param {number} kappa */
const concentration = (kappa) => number(kappa, kappa < 1 ? 2 : kappa < 100 ? 1 : 0);

/** Draw a level axis. @param {number[]} ends @param {number} y @param {[number, string][]} ticks */
const axis = ([left, right], y, ticks) => [
  path("rule", [[left, y], [right, y]], ...ticks.map(([x]) => [[x, y], [x, y + 4]])),
  ...ticks.map(([x, label]) => text("note", [x, y + 15], label)),
];

/** Place angles on a compass: clockwise from the top. @param {number} y the height of its centre */
function ring(y) {
  /** @param {number} angle @param {number} r */
  const at = (angle, r) => [WIDTH / 2 + r * Math.sin(angle), y - r * Math.cos(angle)];
  return {
    at,
    centre: [WIDTH / 2, y],
    /** @param {Point} point */
    angleOf: (point) => Math.atan2(point[0] - WIDTH / 2, y - point[1]),
    /** @param {Point} point */
    radiusOf: (point) => Math.hypot(point[0] - WIDTH / 2, y - point[1]),
    /** An arc, or a spiral if the radii differ. @param {number[]} angles @param {number[]} radii */
    arc: ([a, b], [r, s]) =>
      spaced(0, 1, 2 + Math.ceil(12 * Math.abs(b - a))).map((k) =>
        at(a + k * (b - a), r + k * (s - r)),
      ),
  };
}

/**
 * Draw an arc that ends in an arrowhead.
 * @param {Ring} dial @param {number[]} angles @param {number} r
 */
function arrow(dial, [from, to], r, width = 2) {
  const neck = to - (Math.sign(to - from) * (6 + width)) / r;
  const head = [
    dial.at(to, r),
    dial.at(neck, r + 3 + 0.8 * width),
    dial.at(neck, r - 3 - 0.8 * width),
  ];
  const shaft = set(path("shaft", dial.arc([from, neck], [r, r])), { "stroke-width": width });
  return svg("g", "arrow", {}, shaft, path("", head));
}

/**
 * Cut the data into grains, and say where each starts and ends when a mass alpha crosses the cut.
 * @param {number[]} t the data, sorted from the cut @param {(level: number) => number} destination
 * @param {number} alpha @param {number} each the number of grains to an observation
 */
const journeys = (t, destination, alpha, each) =>
  range(each * t.length).map((k) => [
    t[Math.floor(k / each)],
    destination((k + 0.5) / (each * t.length) + alpha),
  ]);

/** The radii of the data and of the model in a picture of journeys, and the height of density 1. */
const [INNER, OUTER, RELIEF] = [72, 112, 34];

/**
 * Draw journeys from the data, on an inner ring, to the model's density, on an outer one.
 * @param {Ring} dial @param {number[][]} trips @param {number} mu @param {Model} model
 */
function transport(dial, trips, mu, model) {
  const outline = spaced(-PI, PI, 240).map((t) =>
    dial.at(mu + t, OUTER + RELIEF * density(model, t)),
  );
  return [
    path("model area", outline),
    dot("hole", dial.centre, OUTER),
    ...[INNER, OUTER].map((r) => dot("rule", dial.centre, r)),
    text("note", dial.at(0, INNER - 16), "0°"),
    path("model line", outline),
    ...trips.map((trip) => path("journey", dial.arc(trip, [INNER, OUTER]))),
    ...[...new Set(trips.map(([start]) => start))].map((x) => dot("datum", dial.at(x, INNER), 4)),
  ];
}
