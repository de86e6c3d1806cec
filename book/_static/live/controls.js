// What the reader can take hold of, and how a figure takes the place of its still picture.

/** @type {Record<string, Point>} */
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Say where in its panel a pointer is. @param {SVGElement} element @param {MouseEvent} event */
function pointOf(element, event) {
  const { left, top, width } = (element.ownerSVGElement ?? element).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top].map((pixels) => (pixels * WIDTH) / width);
}

/**
 * Make a handle for mouse, touch and keyboard. Shift makes an arrow key's step ten times as long.
 * @param {string} label
 * @param {object} actions
 * @param {(point: Point) => void} actions.drag
 * @param {(right: number, up: number) => void} actions.step
 * @param {() => void} [actions.drop]
 */
function handle(label, { drag, step, drop }, radius = 8) {
  const parts = [
    dot("reach", [0, 0], 24),
    dot("halo", [0, 0], radius + 7),
    dot("knob", [0, 0], radius),
  ];
  const element = svg(
    "g",
    "handle",
    { role: "slider", tabindex: 0, "aria-label": label },
    ...parts,
  );
  let [place, offset] = [[0, 0], [0, 0]];

  /**
   * Follow a pointer. A handle that is held by its edge keeps that distance from the pointer.
   * @param {PointerEvent} event @param {boolean} fetched whether it was pressed somewhere else
   */
  function grab(event, fetched = false) {
    if (event.button !== 0) return;
    event.preventDefault();
    element.focus({ preventScroll: true });
    element.setPointerCapture(event.pointerId);
    element.classList.add("held", "pointed");
    const point = pointOf(element, event);
    offset = fetched ? [0, 0] : [place[0] - point[0], place[1] - point[1]];
  }
  element.addEventListener("pointerdown", grab);
  element.addEventListener("pointermove", (event) => {
    if (!element.hasPointerCapture(event.pointerId)) return;
    drag(pointOf(element, event).map((value, k) => value + offset[k]));
  });
  element.addEventListener("lostpointercapture", () => {
    element.classList.remove("held");
    drop?.();
  });
  element.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // the book would turn the page
    element.classList.remove("pointed");
    const [right, up] = ARROWS[event.key].map((sign) => sign * (event.shiftKey ? 10 : 1));
    step(right, up);
    drop?.();
  });
  element.addEventListener("blur", () => element.classList.remove("pointed"));

  /** @param {Point} point @param {number[]} values now, least and greatest @param {string} words */
  function show(point, [now, least, greatest], words) {
    place = point;
    set(element, { transform: `translate(${written(point)})`, "aria-valuetext": words });
    set(element, { "aria-valuenow": now, "aria-valuemin": least, "aria-valuemax": greatest });
  }
  return { element: keptFromScrolling(element), grab, show };
}

/**
 * A finger that lands here drags. Anywhere else, it scrolls the page.
 * @param {SVGElement} element
 */
function keptFromScrolling(element) {
  element.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  return element;
}

/**
 * Make an area in which a click fetches a handle, and a mouse can go on to drag it.
 * @param {ReturnType<typeof handle>} knob @param {(point: Point) => void} drag
 * @param {Point[]} area
 */
function track(knob, drag, area) {
  const element = path("track", area);
  element.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch" || event.button !== 0) return;
    knob.grab(event, true);
    drag(pointOf(element, event));
  });
  element.addEventListener("click", (event) => drag(pointOf(element, event)));
  return element;
}

/** @param {string} label @param {() => void} action */
function button(label, action) {
  const element = html("button", { type: "button" }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * Make a row of buttons of which one is pressed.
 * @param {string[]} labels @param {(k: number) => void} choose
 */
function choice(labels, choose) {
  const buttons = labels.map((label, k) => button(label, () => choose(k)));
  /** @param {number} chosen */
  const show = (chosen) => buttons.forEach((b, k) => set(b, { "aria-pressed": `${k === chosen}` }));
  return { element: html("span", { class: "choice" }, ...buttons), show };
}

/** @param {Node[]} children */
const panels = (...children) => html("div", { class: "panels" }, ...children);
/** @param {Node[]} children */
const controls = (...children) => html("div", { class: "toolbar" }, ...children);

/** @param {unknown} condition @param {string} message @returns {asserts condition} */
function need(condition, message) {
  if (!condition) throw new RangeError(message);
}

/**
 * Bring to life the figure that holds the running script. If its state is one that it cannot
 * draw, the still picture stays, with the reason beneath it.
 * @param {(state: any) => Node[]} build
 */
function mount(build) {
  const figure = document.currentScript?.closest("figure");
  if (!figure || figure.querySelector(".stage")) return;
  // These keep MathJax off our text, and JupyterLab's shortcuts off our keys.
  const marks = { class: "stage tex2jax_ignore mathjax_ignore", "data-lm-suppress-shortcuts": "" };
  const state = JSON.parse(figure.dataset.state ?? "{}");
  const unread = new Set(Object.keys(state)); // so that a misspelt name is not passed over
  const get = (/** @type {object} */ _, /** @type {string} */ name) => {
    unread.delete(name);
    return state[name];
  };
  try {
    const parts = build(new Proxy(state, { get }));
    need(!unread.size, `It has no setting called ${[...unread].join(" or ")}.`);
    figure.prepend(html("div", marks, ...parts));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    figure.append(html("p", { role: "alert" }, `This figure cannot move. ${error.message}`));
  }
}
