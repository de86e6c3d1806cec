// The von Mises distribution, its distances from a sample, and its three estimators. This file
// follows the chapters "The distance formula" and "The algorithms". Angles are in radians.

/** @typedef {"mle" | "w1" | "w2"} Method */
/** @typedef {{mu: number, kappa: number}} Estimate */
/** @typedef {ReturnType<typeof vonMises>} Model */
/** @typedef {{length: number, surplus: number, fall: number}} Road its surplus is that halfway */

const PI = Math.PI;
const TURN = 2 * PI;
const DEGREE = PI / 180;
const CELLS = 200; // so a cell is at most 0.08 standard deviations wide
const LARGEST_Z = 46; // of log kappa: a peak 1e-10 radians wide stands for a point mass

/** Return the same angle in [-pi, pi). @param {number} t */
const centred = (t) => t - TURN * Math.floor(t / TURN + 0.5);
/** Return the same angle in [0, 2 pi). @param {number} t */
const wrapped = (t) => t - TURN * Math.floor(t / TURN);
/** Return 1 - cos t, with all its digits when t is small. @param {number} t */
const versine = (t) => 2 * Math.sin(t / 2) ** 2;
/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);
/** @param {number[]} values */
const mean = (values) => sum(values) / values.length;
/** Return 0, 1, ..., count - 1. @param {number} count */
const range = (count) => [...Array(count).keys()];

/**
 * Find where an increasing function crosses zero, by halving the range again and again.
 * @param {(x: number) => number} f @param {number} low @param {number} high
 */
function bisect(f, low, high, tolerance = 1e-9) {
  while (high - low > tolerance) {
    const middle = (low + high) / 2;
    if (f(middle) < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/**
 * Tabulate the von Mises that is centred at 0: cut its peak into thin cells, and add up their
 * masses. There is next to no mass beyond eight standard deviations, so the table stops there.
 * @param {number} kappa
 */
function vonMises(kappa) {
  const reach = Math.min(PI, 8 / Math.sqrt(kappa));
  const width = (2 * reach) / CELLS;
  // These are running sums, from the left, of f and of y f. P[j] is the CDF at the j-th edge.
  const P = [0];
  const moment = [0];
  let spread = 0;
  let meanSquare = 0;
  for (let j = 0; j < CELLS; j++) {
    const y = -reach + (j + 0.5) * width;
    const fall = versine(y);
    const mass = Math.exp(-kappa * fall);
    P.push(P[j] + mass);
    moment.push(moment[j] + mass * y);
    spread += mass * fall;
    meanSquare += mass * (y * y + (width * width) / 12);
  }
  const total = P[CELLS];
  for (let j = 0; j <= CELLS; j++) {
    P[j] /= total;
    moment[j] /= total;
  }
  spread /= total; // the mean of 1 - cos y, which is 1 - A(kappa)
  meanSquare /= total;
  return { kappa, reach, width, total, P, moment, spread, meanSquare };
}

/** @param {Model} model @param {number} t */
const density = ({ kappa, total, width }, t) => Math.exp(-kappa * versine(t)) / (total * width);

/** Return the mass from -pi to t, for t up to pi. @param {Model} model @param {number} t */
function cdf({ reach, width, P }, t) {
  const place = Math.min(Math.max((t + reach) / width, 0), CELLS);
  const j = Math.min(Math.floor(place), CELLS - 1);
  return P[j] + (place - j) * (P[j + 1] - P[j]);
}

/** Read the table the other way, lap after lap. @param {Model} model @param {number} level */
function quantile({ reach, width, P }, level) {
  const lap = Math.floor(level);
  const u = level - lap;
  const j = P.findIndex((mass) => mass > u) - 1;
  return -reach + width * (j + (u - P[j]) / (P[j + 1] - P[j])) + TURN * lap;
}

/**
 * Cut the ring opposite mu, and sort the data from there.
 * @param {number[]} x @param {number} mu
 */
const seenFrom = (x, mu) => new Float64Array(x).map((angle) => centred(angle - mu)).sort();

/**
 * W1 is the area between the surplus Q - P and its median. Our grid has a point at each
 * observation and at each edge of the table, so along each road the surplus falls in a line.
 * @param {Float64Array} t the data, from seenFrom @param {Model} model
 */
function w1(t, model) {
  /** @type {Road[]} */
  const roads = [];
  // The road from `start`, where the CDF is `before`, ends at observation i or at edge j.
  for (let i = 0, j = 0, start = -PI, before = 0; start < PI; ) {
    const observation = i < t.length ? t[i] : PI;
    const edge = j <= CELLS ? -model.reach + j * model.width : PI;
    const end = Math.min(observation, edge);
    const P = cdf(model, end);
    const surplus = i / t.length - (before + P) / 2;
    roads.push({ length: end - start, surplus, fall: P - before });
    if (observation < edge) i++;
    else j++;
    start = end;
    before = P;
  }
  const shift = -medianSurplus(roads, PI);
  let work = 0;
  for (const { length, surplus, fall } of roads) {
    const flow = Math.abs(surplus + shift);
    // Where the flow changes sign along a road, the area is that of two triangles.
    work += length * (flow < fall / 2 ? (flow * flow) / fall + fall / 4 : flow);
  }
  return { distance: work, shift };
}

/**
 * Find the surplus that has a length `below` of road under it. This needs no full sort: try one
 * road, and keep only those on the side where the answer lies.
 * @param {Road[]} roads @param {number} below @returns {number}
 */
function medianSurplus(roads, below) {
  const guess = roads[Math.floor(0.4 * roads.length)].surplus;
  const [lower, higher] = /** @type {Road[][]} */ ([[], []]);
  let under = 0;
  let level = 0;
  for (const road of roads) {
    if (road.surplus < guess) {
      lower.push(road);
      under += road.length;
    } else if (road.surplus > guess) higher.push(road);
    else level += road.length;
  }
  if (lower.length && under > below) return medianSurplus(lower, below);
  if (higher.length && under + level < below) return medianSurplus(higher, below - under - level);
  return guess;
}

/**
 * Return the mean squared journey C(alpha), and its slope. Observation i is spread over the slice
 * of the model between the levels i / n + alpha and (i + 1) / n + alpha.
 * @param {Float64Array} t @param {Model} model @param {number} alpha
 */
function squaredJourneys(t, { reach, width, P, moment, meanSquare }, alpha) {
  const n = t.length;
  let cost = meanSquare;
  let slope = 0; // C'(alpha) is twice the integral, over y, of the journey that ends at y
  let level = 0; // these three say where the last slice ended
  let edge = -PI;
  let integral = 0;
  for (let i = Math.floor(-alpha * n), j = 0; level < 1; i++) {
    const lap = Math.floor(i / n);
    const x = t[i - lap * n] + TURN * lap;
    const u = Math.min(Math.max((i + 1) / n + alpha, 0), 1);
    while (j < CELLS - 1 && P[j + 1] < u) j++;
    const left = -reach + j * width;
    const y = u < 1 ? left + (width * (u - P[j])) / (P[j + 1] - P[j]) : PI; // the quantile of u
    const upToY = u < 1 ? moment[j] + ((u - P[j]) * (left + y)) / 2 : 0; // the integral of y f
    cost += x * x * (u - level) - 2 * x * (upToY - integral); // from expanding (y - x)^2
    slope -= 2 * x * (y - edge);
    level = u;
    edge = y;
    integral = upToY;
  }
  return { cost, slope };
}

/**
 * The cost is convex in the shift, so its slope says on which side the minimum lies.
 * @param {Float64Array} t the data, from seenFrom @param {Model} model
 */
function w2(t, model) {
  const tolerance = 1e-6 / (1 + model.kappa); // a tighter model has a smaller cost to resolve
  const shift = bisect((alpha) => squaredJourneys(t, model, alpha).slope, -1, 1, tolerance);
  return { distance: Math.sqrt(squaredJourneys(t, model, shift).cost), shift };
}

const DISTANCES = { w1, w2 };

/**
 * The MLE takes the direction of the mean vector, and matches its length to A(kappa).
 * @param {number[]} x @returns {Estimate}
 */
function mle(x) {
  const mu = Math.atan2(mean(x.map(Math.sin)), mean(x.map(Math.cos)));
  const spread = mean(x.map((angle) => versine(angle - mu))); // one less that length
  if (spread < Math.exp(-LARGEST_Z)) return { mu, kappa: Infinity }; // identical angles
  const logKappa = bisect((z) => spread - vonMises(Math.exp(z)).spread, -20, LARGEST_Z, 1e-6);
  return { mu, kappa: Math.exp(logKappa) };
}

/**
 * Go downhill without derivatives, by the method of Nelder and Mead. A triangle tumbles over the
 * landscape, by reflecting its highest corner through the middle of the opposite side.
 * @param {(a: number, b: number) => number} f @param {number[][]} corners
 */
function descend(f, corners) {
  /** @param {number[]} point */
  const visit = ([a, b]) => ({ a, b, value: f(a, b) });
  let triangle = corners.map(visit);
  for (let step = 0; ; step++) {
    const [best, good, worst] = triangle.sort((p, q) => p.value - q.value);
    if (worst.value - best.value <= 1e-6 * best.value || step === 200) return best;
    const [a, b] = [(best.a + good.a) / 2, (best.b + good.b) / 2];
    /** @param {number} s */
    const beyond = (s) => visit([a + s * (a - worst.a), b + s * (b - worst.b)]);
    let next = beyond(1);
    if (next.value < best.value) {
      const further = beyond(2);
      if (further.value < next.value) next = further;
    } else if (next.value >= good.value) {
      next = beyond(next.value < worst.value ? 0.5 : -0.5);
    }
    if (next.value < worst.value) triangle[2] = next;
    else triangle = triangle.map((p) => visit([(p.a + best.a) / 2, (p.b + best.b) / 2]));
  }
}

/**
 * Fit a von Mises, by descending from the MLE. A point mass has kappa = Infinity.
 * @param {number[]} x @param {Method} method @returns {Estimate}
 */
function fit(x, method) {
  const start = mle(x);
  if (method === "mle" || start.kappa === Infinity) return start;
  /** @param {number} mu @param {number} z the logarithm of kappa */
  const height = (mu, z) =>
    DISTANCES[method](seenFrom(x, mu), vonMises(Math.exp(Math.min(z, LARGEST_Z)))).distance;
  /** @param {number} mu @param {number} kappa */
  function descendFrom(mu, kappa) {
    const [z, step] = [Math.log(kappa), 0.3 / Math.sqrt(1 + kappa)];
    return descend(height, [[mu, z], [mu + step, z], [mu, z + 0.3]]);
  }

  let best = descendFrom(start.mu, Math.max(start.kappa, 0.1));
  if (method === "w1") {
    // Where a point mass at the data's median does nearly as well, W1 may have a second basin: a
    // tight peak there that ignores the strays. It may even prefer the point mass itself.
    const toEach = x.map((mu) => x.reduce((all, t) => all + Math.abs(centred(t - mu)), 0));
    const median = x[toEach.indexOf(Math.min(...toEach))];
    const toPointMass = Math.min(...toEach) / x.length;
    const tight = toPointMass < 2 * best.value ? descendFrom(median, 10 * (1 + start.kappa)) : best;
    if (tight.value < best.value) best = tight;
    if (toPointMass <= best.value * (1 + 1e-9)) return { mu: median, kappa: Infinity };
  }
  return { mu: best.a, kappa: Math.exp(best.b) };
}
