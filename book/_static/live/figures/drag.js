// Drag the data: move, add or remove a point on a ring, and three fits follow on unrolled axes.

/** @param {{data?: Record<string, number[]>}} state the data sets by name, in radians */
function dragTheData({ data = {} }) {
  const [HEIGHT, RADIUS, FLOOR, BINS] = [360, 120, 304, 15];
  const dial = ring(182);
  /** @type {Map<string, {angles: number[], unit: Unit}>} */
  const sets = new Map();
  for (const name in data) sets.set(name, { angles: drawable(data[name]), unit: "degrees" });
  need(sets.size, "There are no data sets.");

  let x = [0]; // the last angle is the one with the handle
  let unit = /** @type {Unit} */ ("degrees");
  let places = [dial.centre];
  let [middle, ceiling, untouched] = [0, 1, true]; // the first two set the unrolled axes

  const knob = handle("One point. Arrows move it, Page Up and Page Down choose another.", {
    drag: (point) => change([...x.slice(0, -1), dial.angleOf(point)]),
    step: (right, up) => change([...x.slice(0, -1), x[x.length - 1] + 2 * DEGREE * (right + up)]),
    drop() {
      const { mu, kappa } = mle(x);
      if (kappa > 0.5 && Math.abs(centred(mu - middle)) > 1.2) frame(); // the peak has wandered off
    },
  });
  knob.element.addEventListener("keydown", (event) => {
    if (event.key === "Delete" || event.key === "Backspace") remove();
    else if (event.key === "PageUp" || event.key === "PageDown") {
      const sign = event.key === "PageUp" ? 1 : -1;
      const ahead = x.map((angle) => wrapped(sign * (angle - x[x.length - 1])) || TURN);
      take(ahead.indexOf(Math.min(...ahead)));
    } else return;
    event.preventDefault();
  });

  // A press near any point hands it the handle. A click on the bare ring adds a point.
  const reach = keptFromScrolling(path("reaches"));
  reach.addEventListener("pointerdown", (event) => {
    const [a, b] = pointOf(reach, event);
    const gaps = places.map(([c, d]) => Math.hypot(a - c, b - d));
    take(gaps.indexOf(Math.min(...gaps)));
    knob.grab(event, true);
  });
  knob.element.firstElementChild?.remove(); // or it would cover its neighbours
  const bare = dot("bare", dial.centre, RADIUS + 4);
  bare.addEventListener("click", (event) => add(dial.angleOf(pointOf(bare, event))));

  const [points, curves] = [svg("g", "inert"), svg("g", "")];
  const menu = html("select", { "aria-label": "Data set" });
  menu.append(...[...sets.keys()].map((name) => new Option(name)));
  menu.addEventListener("change", load);
  const adder = button("Add", () => add(x[x.length - 1] + 15 * DEGREE));
  const remover = button("Remove", remove);
  const opener = html("button", { type: "button" }, "Paste…");
  const form = pasteForm((angles, chosen) => {
    if (!sets.has("your angles")) menu.append(new Option("your angles"));
    sets.set("your angles", { angles, unit: chosen });
    menu.selectedIndex = [...sets.keys()].indexOf("your angles");
    load();
  }, opener);

  /** @param {number[]} angles */
  function change(angles) {
    [x, untouched] = [angles, false];
    draw();
  }
  /** @param {number} k */
  function take(k) {
    change([...x.filter((_, i) => i !== k), x[k]]);
  }
  /** @param {number} angle */
  function add(angle) {
    if (x.length < MOST_ANGLES) change([...x, angle]);
  }
  function remove() {
    if (x.length > 1) change(x.slice(0, -1));
  }
  /** Open a data set, with the handle on its furthest stray. */
  function load() {
    const chosen = [...sets.values()][menu.selectedIndex];
    const { mu } = mle(chosen.angles);
    x = [...chosen.angles].sort((a, b) => versine(a - mu) - versine(b - mu));
    [unit, untouched] = [chosen.unit, true];
    frame();
  }
  /** Centre the unrolled axis on the data, and leave room for the fits to grow. */
  function frame() {
    middle = (PI / 6) * Math.round(mle(x).mu / (PI / 6));
    const likely = Math.min(fit(x, "w1").kappa, 4 * mle(x).kappa + 1);
    ceiling = Math.max(1.3 * peak(likely), ...histogram());
    draw();
  }
  function histogram() {
    const turns = x.map((angle) => centred(angle - middle) / TURN + 0.5);
    return tallies(turns, BINS).map((count) => (count * BINS) / (TURN * x.length));
  }
  /** @param {number} kappa */
  function peak(kappa) {
    return density(vonMises(Math.min(kappa, 1000)), 0); // a narrower one looks like this spike
  }

  /**
   * Give each point the lowest height above the ring at which it overlaps no earlier one.
   * @param {number[]} angles @param {number} width
   */
  function piled(angles, width) {
    const settled = /** @type {number[][]} */ ([]);
    return angles.map((angle) => {
      let height = 0;
      for (const [other, level] of settled) {
        const room = width ** 2 - (RADIUS * centred(other - angle)) ** 2;
        if (room > (level - height) ** 2) height = level + Math.sqrt(room);
      }
      settled.splice(settled.findLastIndex(([, level]) => level <= height) + 1, 0, [angle, height]);
      return height;
    });
  }

  function drawRing() {
    const size = clamp(40 / Math.sqrt(x.length), 2.5, 6.5);
    const [held, heights] = [x[x.length - 1], piled(x.slice(0, -1), 2 * size)];
    const squeeze = Math.min(1, 48 / Math.max(...heights, 1));
    places = x.map((angle, k) => dial.at(angle, RADIUS + squeeze * (heights[k] ?? 0)));
    const quarters = range(4).map((k) => (k * TURN) / 4);
    const isAtSide = Math.abs(Math.sin(held)) > 0.75; // where there is less room for words
    const hint = [
      ...[1, -1].map((way) => arrow(dial, [held + way * 0.17, held + way * 0.44], RADIUS)),
      text("invitation", dial.at(held, RADIUS + 41), isAtSide ? "drag" : "drag me"),
    ];
    points.replaceChildren(
      dot("rule", dial.centre, RADIUS),
      path("rule", ...quarters.map((angle) => dial.arc([angle, angle], [RADIUS - 5, RADIUS]))),
      ...quarters.map((a) =>
        text("note", dial.at(a, RADIUS - 19 - 6 * Math.sin(a) ** 2), writeAngle(a, unit)),
      ),
      text("big", [180, 174], `n = ${x.length}`),
      text("note", [180, 196], menu.value),
      ...places.slice(0, -1).map((place) => dot("datum", place, size)),
      ...(untouched ? hint : []),
    );
    set(reach, { d: places.map((place) => `M${written(place)}h0`).join("") });
    const values = [Math.round(wrapped(held) / DEGREE), 0, 360];
    knob.show(places[x.length - 1], values, writeAngle(held, unit));
    knob.element.classList.toggle("inviting", untouched);
    [adder.disabled, remover.disabled] = [x.length >= MOST_ANGLES, x.length <= 1];
  }

  function drawFits() {
    const rows = /** @type {Method[]} */ (["w1", "mle", "w2"]); // as their peaks usually stand
    const fits = rows.map((method) => ({ method, ...fit(x, method) }));
    const t = x.map((angle) => centred(angle - middle));
    const bars = histogram();
    const top = Math.max(ceiling, ...fits.map((f) => (f.kappa < Infinity ? peak(f.kappa) : 0)));
    const [across, up] = [scale([-PI, PI], [18, 342]), scale([0, top], [FLOOR, 22])];
    const edge = (/** @type {number} */ k) => across((k / BINS - 0.5) * TURN);
    const ticks = spaced(-PI, PI, 4)
      .map((a) => a - centred(4 * middle) / 4)
      .filter((a) => Math.abs(a) < 3.15);
    curves.replaceChildren(
      path("bars", ...bars.map((h, k) => box([edge(k + 0.03), FLOOR], [edge(k + 0.97), up(h)]))),
      ...axis([18, 342], FLOOR + 12, ticks.map((a) => [across(a), writeAngle(a + middle, unit)])),
      text("note", [180, FLOOR + 47], "the ring unrolled, and the fitted densities"),
      path("rug", ...t.map((angle) => [[across(angle), FLOOR + 3], [across(angle), FLOOR + 11]])),
      dot("knob", [across(t[x.length - 1]), FLOOR + 7], 4.5),
    );
    fits.forEach(({ method, mu, kappa }, row) => {
      const model = vonMises(Math.min(kappa, 1000));
      const centre = centred(mu - middle);
      const summit = [across(centre), kappa < Infinity ? up(peak(kappa)) : 22];
      const angles = [...spaced(-PI, PI, 240), centre].sort((a, b) => a - b);
      const curve = angles.map((a) => [across(a), up(density(model, a - centre))]);
      const y = 62 + 46 * row;
      const where = kappa < 0.005 ? "any μ" : `μ = ${writeAngle(mu, unit)}`;
      const words = [
        text("start strong", [233, y], NAMES[method]),
        text("start strong", [274, y], `κ = ${concentration(kappa)}`),
        text("start small", [274, y + 17], where),
      ];
      const leader = path("leader", [summit, [227, y]]);
      const line = path("line", kappa < Infinity ? curve : [[summit[0], FLOOR], summit]);
      const swatch = path("line", [[234, y + 17], [264, y + 17]]);
      curves.append(svg("g", method, {}, leader, line, swatch, ...words));
    });
  }

  function draw() {
    drawRing();
    drawFits();
  }

  load();
  const left = panel(HEIGHT, "The data on a ring", bare, points, reach, knob.element);
  const right = panel(HEIGHT, "The three fits, on the unrolled ring", curves);
  return [form, panels(left, right), controls(menu, opener, adder, remover, button("Reset", load))];
}

mount(dragTheData);
