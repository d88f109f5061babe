// The two figures share their styles, so they are one module.
import { drawCases } from "./hybrid-cases.js";
import { drawLanding } from "./hybrid-landing.js";

export function draw(root, group) {
  (group.jumps ? drawLanding : drawCases)(root, group);
}
