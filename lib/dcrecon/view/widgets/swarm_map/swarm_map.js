// A swarm over a contour map. A view, in fog or in the open, says what else is drawn:
// it gives { tools, parts, paint(pen, steps, t), update(steps, t) }.
import { chart } from "../kit/chart.js";
import { button, split, stack } from "../kit/controls.js";
import { put } from "../kit/dom.js";
import { linkTerms } from "../kit/equation.js";
import { random } from "../kit/random.js";
import { stepper } from "../kit/stepper.js";
import { fly, luckOf, scatter } from "./swarm-flight.js";
import { inFog } from "./swarm-fog.js";
import { inTheOpen } from "./swarm-sliders.js";

export function draw(root, data, tools) {
  const [settings, rng] = [{ ...data.settings }, random(1)];
  let [luck, steps] = [luckOf(data), data.recorded];
  const last = data.draws.length;
  const time = stepper({
    label: "Iteration",
    count: last + 1,
    onStep: show,
    intervalMs: 450,
    autoplay: data.fog,
  });
  const [x, y] = data.box.map((domain) => ({ domain, ticks: data.recorded ? undefined : [] }));
  const map = chart({
    label: "Map of the ground, with the swarm on it",
    x,
    y,
    equal: true,
    maxHeight: data.fog ? 390 : 440,
  });
  const axis = { label: "Iteration", domain: [0, last], integer: true };
  const view = (data.fog ? inFog : inTheOpen)(data, {
    axis,
    show,
    refly,
    settings,
    draws: () => luck.draws,
  });

  function show() {
    map.draw((pen) => view.paint(pen, steps, time.value()));
    view.update(steps, time.value());
  }

  function refly(changes) {
    steps = data.recorded ?? fly(luck, data.box, Object.assign(settings, changes));
    show();
  }

  function scatterAgain() {
    luck = scatter(luck, data.box, rng);
    time.pause();
    time.set(0);
    refly();
  }

  put(tools, view.tools, !data.recorded && button("New start", scatterAgain));
  const body = split([1, 1], map.el, stack(time.el, view.parts));
  linkTerms(body);
  put(root, body);
  refly();
}
