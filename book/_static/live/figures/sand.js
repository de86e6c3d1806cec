// Move the sand: grains on a ring road, and the one choice that settles where all of them go.

/** @param {{have?: number[], want?: number[]}} state the number of grains at each site */
function moveTheSand({ have = [], want = [] }) {
  const [HEIGHT, RADIUS] = [350, 100];
  const [sites, total] = [want.length, sum(want)];
  need(
    have.length === sites && sites >= 2 && sites <= 10,
    "have and want need the same 2 to 10 sites.",
  );
  need(
    [...have, ...want].every((k) => Number.isInteger(k) && k >= 0),
    "Grains come in whole numbers.",
  );
  need(
    sum(have) === total && total >= 1 && total <= 20,
    "have and want need the same total, from 1 to 20.",
  );

  /** List the site of each grain, in order. @param {number[]} counts */
  const listed = (counts) => counts.flatMap((count, site) => range(count).map(() => site));
  const places = listed(want);
  let grains = listed(have);
  let arrivals = range(total); // the grain that moved last lies on top of its heap
  let crossing = 0;
  let choices = [0]; // the numbers crossing that the charts show
  let carried = /** @type {{grain: number, point: Point} | null} */ (null);

  /** The numbering goes on lap after lap. @param {number} site */
  const letter = (site) => "ABCDEFGHIJ"[site - sites * Math.floor(site / sites)];
  /** Grain i goes to place i + k, which may be on another lap. @param {number} k */
  const plan = (k) =>
    [...grains].sort((a, b) => a - b).map((site, i) => {
      const lap = Math.floor((i + k) / total);
      return [site, places[i + k - lap * total] + lap * sites];
    });
  /** @param {number} k @param {number} p */
  const cost = (k, p) => sum(plan(k).map(([from, to]) => Math.abs(to - from) ** p));

  // As in the chapter, angle 0 is on the right, and angles grow anticlockwise.
  const dial = ring(176);
  /** @param {number} site */
  const bearing = (site) => PI / 2 - ((site + 0.5) * TURN) / sites;
  /**
   * The k-th position of the heap at a site, in at most three rows.
   * @param {number} site @param {number} k
   */
  function slot(site, k) {
    const size = Math.max(want[site], grains.filter((at) => at === site).length);
    const abreast = Math.max(2, Math.ceil(size / 3));
    const r = RADIUS + 24 + 21 * Math.floor(k / abreast);
    return dial.at(bearing(site) + (21 * ((k % abreast) - (abreast - 1) / 2)) / r, r);
  }

  /** @param {number} grain @param {number} site */
  function put(grain, site) {
    grains[grain] = site - sites * Math.floor(site / sites);
    arrivals = [...arrivals.filter((other) => other !== grain), grain];
    draw();
  }
  const knobs = grains.map((_, grain) => {
    const actions = {
      drag(/** @type {Point} */ point) {
        carried = {
          grain,
          point: [clamp(point[0], 10, WIDTH - 10), clamp(point[1], 10, HEIGHT - 10)],
        };
        put(grain, Math.floor(((PI / 2 - dial.angleOf(point)) / TURN) * sites));
      },
      step: (/** @type {number} */ a, /** @type {number} */ b) =>
        put(grain, grains[grain] + Math.sign(a + b)),
      drop() {
        carried = null;
        draw();
      },
    };
    return handle(`Grain ${grain + 1}`, actions, 7);
  });

  const across = () => scale([choices[0] - 0.5, choices[choices.length - 1] + 0.5], [76, 352]);
  /** @param {number} k */
  function choose(k) {
    crossing = clamp(k, choices[0], choices[choices.length - 1]);
    draw();
  }
  /** @param {Point} point */
  const slide = ([a]) => choose(Math.round(across().back(a)) || 0);
  const cursor = handle("Grains that cross angle 0", {
    drag: slide,
    step: (right, up) => choose(crossing + Math.sign(right + up)),
  }, 11);

  /** The flow on a road is the surplus behind it, plus the number crossing. */
  const roads = () =>
    range(sites).flatMap((site) => {
      const behind = (/** @type {number[]} */ all) => all.filter((at) => at <= site).length;
      const flow = behind(grains) - behind(places) + crossing;
      const ends = [bearing(site) - 0.15, bearing(site + 1) + 0.15];
      const width = Math.min(1 + 1.6 * Math.abs(flow), 11);
      return [
        ...(flow ? [arrow(dial, flow > 0 ? ends : ends.reverse(), RADIUS, width)] : []),
        text("flow strong", dial.at(bearing(site + 0.5), RADIUS - 25), number(flow)),
        dot("hole", dial.at(bearing(site), RADIUS), 11),
        text("strong", dial.at(bearing(site), RADIUS), letter(site)),
        ...range(want[site]).map((k) => dot("place", slot(site, k), 9.5)),
      ];
    });

  function unrolledPlan() {
    const shown = [0, sites - 1, ...choices.flatMap((k) => plan(k).map(([, to]) => to))];
    const [first, last] = [Math.min(...shown), Math.max(...shown)];
    const along = scale([first - 0.5, last + 0.5], [44, 352]);
    const trips = plan(crossing);
    /** Spread the grains of one site side by side. @param {number} i @param {number} end */
    function spot(i, end) {
      const mates = range(total).filter((k) => trips[k][end] === trips[i][end]);
      const gap = Math.min(9, (0.85 * (along(1) - along(0))) / mates.length);
      return [
        along(trips[i][end]) + (mates.indexOf(i) - (mates.length - 1) / 2) * gap,
        44 + 58 * end,
      ];
    }
    const cuts = [-sites, 0, sites, 2 * sites].filter((site) => first < site && site <= last);
    return [
      text("start strong", [4, 14], "The plan, with the ring unrolled"),
      text("note start", [4, 44], "have"),
      text("note start", [4, 102], "want"),
      path("cut", ...cuts.map((site) => [[along(site - 0.5), 32], [along(site - 0.5), 128]])),
      ...range(last - first + 1).map((k) =>
        text("note", [along(first + k), 121], letter(first + k)),
      ),
      ...trips.flatMap(([from, to], i) => [
        path(["stay", "trip", "trip long"][Math.min(Math.abs(to - from), 2)], [
          spot(i, 0),
          spot(i, 1),
        ]),
        dot("knob", spot(i, 0), 4.6),
        dot("place", spot(i, 1), 3.6),
      ]),
    ];
  }

  /** @param {number} p */
  function costs(p) {
    const [values, floor, at] = [choices.map((k) => cost(k, p)), 140 + 76 * p, across()];
    const up = scale([0, Math.max(...values)], [floor, floor - 52]);
    const points = choices.map((k, i) => [at(k), up(values[i])]);
    const isLeast = values.map((value) => value === Math.min(...values));
    const hasRoom = (/** @type {number} */ i) => choices.length <= 11 || choices[i] === crossing;
    const parts = [
      text("start strong", [4, floor - 42], `p = ${p}`),
      text("start small", [4, floor - 25], "sum of"),
      text("start small", [4, floor - 11], p === 1 ? "lengths" : "squares"),
      path("line", points),
      ...points.map((point, i) => dot(isLeast[i] ? "least" : "other", point, isLeast[i] ? 5 : 3)),
      ...points.map(([a, b], i) =>
        text(isLeast[i] ? "strong" : "small", [a, b - 13], hasRoom(i) ? `${values[i]}` : ""),
      ),
    ];
    return svg("g", `w${p}`, {}, ...parts);
  }

  const [road, charts, count] = [svg("g", ""), svg("g", "inert"), text("on-knob inert", [0, 0])];
  cursor.element.append(count);
  function draw() {
    // Show the closed road and both best choices, with some to spare on each side.
    const all = spaced(-total, total, 2 * total);
    const best = [1, 2].map((p) =>
      all.reduce((k, other) => (cost(other, p) < cost(k, p) ? other : k), 0),
    );
    const [low, high] = [Math.min(0, ...best) - 1, Math.max(0, ...best) + 2];
    choices = spaced(low, high, high - low);
    crossing = clamp(crossing, low, high);
    const [at, sparse] = [across(), Math.ceil(choices.length / 12)];
    road.replaceChildren(
      dot("rule", dial.centre, RADIUS),
      path("cut", dial.arc([PI / 2, PI / 2], [RADIUS - 12, RADIUS + 22])),
      text("note start", dial.at(PI / 2, RADIUS + 26), "angle 0"),
      ...roads(),
      text("note", [180, 163], "work"),
      text("big w1", [180, 184], `${cost(crossing, 1)}`),
      ...[dot("knob", [12, 14], 6), text("note start", [25, 14], "have")],
      ...[dot("place", [12, 32], 6), text("note start", [25, 32], "want")],
    );
    charts.replaceChildren(
      ...unrolledPlan(),
      path("band", box([at(crossing - 0.4), 142], [at(crossing + 0.4), 310])),
      ...[1, 2].map(costs),
      path("groove", [[at(low), 310], [at(high), 310]]),
      ...choices.map((k) => text("note bare-text", [at(k), 310], k % sparse ? "" : number(k))),
      text("", [214, 339], "grains that cross angle 0"),
    );
    count.textContent = number(crossing);
    const reading = `sum of lengths ${cost(crossing, 1)}, sum of squares ${cost(crossing, 2)}`;
    cursor.show(
      [at(crossing), 310],
      [crossing, low, high],
      `${number(crossing)} crossing: ${reading}`,
    );
    grains.forEach((site, grain) => {
      const under = arrivals.filter((other) => grains[other] === site).indexOf(grain);
      const point = carried?.grain === grain ? carried.point : slot(site, under);
      knobs[grain].show(point, [site, 0, sites - 1], `at ${letter(site)}`);
    });
  }

  const reset = button("Reset", () => {
    [grains, crossing] = [listed(have), 0];
    draw();
  });
  draw();
  const heaps = svg("g", "grains", {}, ...knobs.map((knob) => knob.element));
  const ground = track(cursor, slide, box([76, 142], [352, 330]));
  const left = panel(HEIGHT, "The grains, and the flow on each road", road, heaps);
  return [
    panels(left, panel(HEIGHT, "The plan and its cost", charts, ground, cursor.element)),
    controls(reset),
  ];
}

mount(moveTheSand);
