// The lesson's pictures, one shown at a time. They outlive the steps, so that their marks can glide.
import { chart } from "../kit/chart.js";
import { h } from "../kit/dom.js";
import { roulette } from "../kit/roulette.js";
import { track } from "../kit/track.js";

/** show({ name: paint, ... }) calls each paint(picture), and puts the other pictures away. */
export function gallery(pictures) {
  const drawings = Object.values(pictures).map((one) => one.el);
  function show(paints = {}) {
    for (const name in pictures) {
      pictures[name].el.classList.toggle("dc-away", !paints[name]);
      paints[name]?.(pictures[name]);
    }
  }
  return { el: h("div", {}, drawings), show };
}

export function updatePictures(vMax) {
  return {
    losses: chart({ label: "The losses of the position and the bests", height: 200, x: {}, y: {} }),
    pulls: chart({ label: "The terms of Eq. 10, as arrows", height: 200, x: {}, y: {} }),
    sigmoid: chart({ label: "The sigmoid, from velocity to weight", height: 220, x: {}, y: {} }),
    move: track({
      label: "The group's positions, and the terms of Eq. 19",
      beyond: vMax,
      arrowRows: 5,
    }),
    landing: track({ label: "The group's positions, and the new one", beyond: vMax, arrowRows: 1 }),
    strip: roulette({ label: "The choices on a strip from 0 to 1, and the draw that picks one" }),
  };
}
