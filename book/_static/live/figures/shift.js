// Slide the shift: the journeys on the ring, the same journeys between quantile functions, and
// their cost. As in the chapter, mass is counted from angle 0.

/** @param {{angles: number[], mu: number, kappa: number}} state the data and the model */
function slideTheShift({ angles, mu, kappa }) {
  const HEIGHT = 376;
  need(Number.isFinite(mu) && kappa >= 0 && kappa <= 20, "It needs a mu, and a kappa up to 20.");
  const x = drawable(angles).map(wrapped).sort((a, b) => a - b);
  const model = vonMises(kappa);
  const dial = ring(188);

  // The table counts mass from opposite mu, so this much of it lies before angle 0.
  const before = cdf(model, centred(-mu));
  /** @param {number} level */
  const destination = (level) => quantile(model, level + before) - centred(-mu);
  const t = seenFrom(x, mu);
  const offset = before - t.filter((angle) => angle < centred(-mu)).length / x.length;
  /** @param {number} shift */
  const cost = (shift) => squaredJourneys(t, model, shift + offset).cost;

  const best = w2(t, model).shift - offset;
  const [low, high] = [
    Math.floor(10 * Math.min(0, best)) - 1,
    Math.ceil(10 * Math.max(0, best)) + 2,
  ];
  const shifts = spaced(low / 10, high / 10, 140);
  const across = scale([low / 10, high / 10], [44, 340]);
  const up = scale([0, Math.max(...shifts.map(cost))], [332, 250]);
  const level = scale([0, 1], [44, 340]);
  const lifted = scale([destination(low / 10), destination(1 + high / 10)], [186, 16]);
  let alpha = 0;

  /** @param {number} shift */
  function move(shift) {
    alpha = clamp(shift, low / 10, high / 10);
    draw();
  }
  /** @param {Point} point */
  const slide = ([a]) => move(across.back(a));
  const knob = handle("The shift", {
    drag: slide,
    step: (right, upward) => move(alpha + 0.005 * (right + upward)),
  });

  const [plan, gaps] = [svg("g", ""), svg("g", "inert")];
  function draw() {
    const trips = journeys(x, destination, alpha, Math.ceil(60 / x.length));
    plan.replaceChildren(
      ...transport(dial, trips, mu, model),
      path("cut", dial.arc([0, 0], [INNER - 6, OUTER + 36])),
      text("note", [180, 178], "r.m.s. journey"),
      text("big w2", [180, 201], degrees(Math.sqrt(cost(alpha)), 1)),
    );
    const steps = x.flatMap((angle, i) =>
      [i, i + 1].map((k) => [level(k / x.length), lifted(angle)]),
    );
    const curve = spaced(1, 0, 300).map((u) => [level(u), lifted(destination(u + alpha))]);
    const [a, b] = [across(alpha), up(cost(alpha))];
    const reading = `α = ${number(alpha, 3)}, C = ${number(cost(alpha), 3)}`;
    gaps.replaceChildren(
      path("gap", [...steps, ...curve]),
      path("data line", steps),
      path("model line", curve),
      path("rule", [[a, b], [a, 332]]),
      text("strong end", [340, 234], reading),
    );
    knob.show([a, b], [alpha, low / 10, high / 10], reading);
  }

  draw();
  const frame = [
    ...axis([44, 340], 190, [[level(0), "0"], [level(0.5), "level u"], [level(1), "1"]]),
    ...["0", "π", "2π"].map((label, k) => text("note end", [36, lifted(k * PI)], label)),
    text("start model", [44, 14], "model, P⁻¹(u + α)"),
    text("end data", [340, 174], "data, Q⁻¹(u)"),
    text("note start", [44, 234], "cost C(α)"),
    path("w2 line", shifts.map((shift) => [across(shift), up(cost(shift))])),
    ...axis(
      [44, 340],
      332,
      spaced(low, high, high - low).map((k) => [across(k / 10), number(k / 10, 1)]),
    ),
    text("note", [192, 366], "shift α, the mass that crosses angle 0"),
  ];
  const ground = track(knob, slide, box([44, 240], [340, 356]));
  const right = panel(
    HEIGHT,
    "The quantile functions and the cost",
    gaps,
    ...frame,
    ground,
    knob.element,
  );
  const actions = controls(
    button("Show the best shift", () => move(best)),
    button("Reset", () => move(0)),
  );
  return [panels(panel(HEIGHT, "The journeys on the ring", plan), right), actions];
}

mount(slideTheShift);
