// The page's side of a run's live picture. `widget.py` answers its requests, one at a time.

/**
 * @typedef {boolean | number | string} Value
 * @typedef {{name: string, kind: string, doc: string, value: Value, choices?: string[],
 *   slider: [low: number, high: number, isLogarithmic: boolean] | null}} Control
 * @typedef {{step: number, message: string, metrics: [string, string][], controls: Control[]}} Status
 * @typedef {{get(name: "picture"): DataView<ArrayBuffer>, get(name: "status"): Status, send(request: object): void,
 *   on(event: string, listener: (message: any) => void): void, off(event: string, listener: Function): void}} Model
 * @typedef {{row: HTMLElement, show(value: Value): void}} Field
 */

/** The positions of a slider. */
const SLIDER_STEPS = 1000;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** @param {string} name */
const inWords = (name) => name.replaceAll("_", " ");

/**
 * A slider, a checkbox or a menu for a parameter.
 * @param {Control} control
 * @param {(value: Value) => void} change
 * @returns {Field}
 */
function field({ name, kind, doc, choices, slider }, change) {
  const row = element("label", { title: doc }, element("span", {}, inWords(name)));
  if (choices) {
    const options = choices.map((choice) => element("option", { value: choice }, inWords(choice)));
    const menu = element("select", { onchange: () => change(menu.value) }, ...options);
    row.append(menu);
    return { row, show: (value) => (menu.value = String(value)) };
  }
  if (!slider) {
    const box = element("input", { type: "checkbox", onchange: () => change(box.checked) });
    row.append(box);
    return { row, show: (value) => (box.checked = Boolean(value)) };
  }
  const [low, high, isLogarithmic] = slider;
  // A logarithmic slider that starts at zero is cubic instead.
  const power = isLogarithmic && low <= 0 ? 3 : 1;
  const [warp, unwarp] = isLogarithmic && low > 0 ? [Math.log, Math.exp] : [Number, Number];
  const [start, span] = [warp(low), warp(high) - warp(low)];
  const shown = element("output");
  const input = element("input", { type: "range", min: "0", max: String(SLIDER_STEPS) });
  input.oninput = () => {
    const exact = unwarp(start + (input.valueAsNumber / SLIDER_STEPS) ** power * span);
    const value = Math.min(Math.max(kind === "int" ? Math.round(exact) : Number(exact.toPrecision(3)), low), high);
    shown.value = String(value);
    change(value);
  };
  row.append(input, shown);
  return {
    row,
    show(value) {
      shown.value = String(Number(Number(value).toPrecision(6)));
      if (!input.matches(":focus, :active")) {
        input.valueAsNumber = Math.max((warp(Number(value)) - start) / span || 0, 0) ** (1 / power) * SLIDER_STEPS;
      }
    },
  };
}

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const sender = Math.random();
  /** @type {Record<string, Value>} */
  let changes = {};
  /** @type {Map<string, Field>} */
  const fields = new Map();
  let [isPlaying, isWaiting, stepsAsked, lastFrame] = [false, false, 0, 0];

  const picture = element("img", { alt: "The run's world" });
  const play = element("button", { onclick: () => setPlaying(!isPlaying) }, "Play");
  const step = element("button", { onclick: () => (stepsAsked++, setPlaying(false)) }, "Step");
  const [counter, message] = [element("span"), element("p", { className: "message", role: "status" })];
  const [controls, metrics] = [element("div", { className: "controls" }), element("dl")];
  const world = element("div", { className: "world" }, picture, element("div", { className: "buttons" }, play, step, counter), message);
  el.append(element("div", { className: "biotope" }, world, element("div", { className: "panel" }, controls, metrics)));

  /** @param {boolean} wanted */
  function setPlaying(wanted) {
    [isPlaying, lastFrame] = [wanted, performance.now()];
    play.textContent = wanted ? "Pause" : "Play";
    askNext();
  }

  /** Sends the most urgent request, unless one is still unanswered. */
  function askNext() {
    if (isWaiting) return;
    /** @type {object} */
    let request;
    if (Object.keys(changes).length > 0) {
      [request, changes] = [{ action: "set", values: changes }, {}];
    } else if (stepsAsked > 0) {
      [request, stepsAsked] = [{ action: "step" }, stepsAsked - 1];
    } else if (isPlaying) {
      [request, lastFrame] = [{ action: "play", seconds: (performance.now() - lastFrame) / 1000 }, performance.now()];
    } else {
      return;
    }
    isWaiting = true;
    model.send({ ...request, sender });
  }

  function showPicture() {
    URL.revokeObjectURL(picture.src);
    picture.src = URL.createObjectURL(new Blob([model.get("picture")], { type: "image/png" }));
  }

  function showStatus() {
    const status = model.get("status");
    counter.textContent = `step ${status.step.toLocaleString("en")}`;
    message.textContent = status.message;
    metrics.replaceChildren(...status.metrics.flatMap(([name, value]) => [element("dt", {}, inWords(name)), element("dd", {}, value)]));
    const names = status.controls.map((control) => control.name);
    if (names.join() !== [...fields.keys()].join()) {
      fields.clear();
      for (const control of status.controls) {
        fields.set(control.name, field(control, (value) => ((changes[control.name] = value), askNext())));
      }
      controls.replaceChildren(...[...fields.values()].map(({ row }) => row));
    }
    status.controls.filter(({ name }) => !(name in changes)).forEach(({ name, value }) => fields.get(name)?.show(value));
  }

  /** @param {{done: number}} answer */
  function goOn(answer) {
    if (answer.done !== sender) return;
    requestAnimationFrame(() => {
      isWaiting = false;
      if (model.get("status").message) setPlaying(false);
      askNext();
    });
  }

  const listeners = Object.entries({ "change:picture": showPicture, "change:status": showStatus, "msg:custom": goOn });
  listeners.forEach(([event, listener]) => model.on(event, listener));
  showPicture();
  showStatus();
  return () => {
    isPlaying = false;
    listeners.forEach(([event, listener]) => model.off(event, listener));
    URL.revokeObjectURL(picture.src);
  };
}

export default { render };
