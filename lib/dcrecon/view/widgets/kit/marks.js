// One picture for each meaning, as the table in docs/widgets.md lists them.

/** Styles for marker(), pen.dots() and handles. Spread one to amend it: { ...MARKS.x, r: 3 }. */
export const MARKS = {
  x: { shape: "circle", color: "blue", r: 6 },
  p: { shape: "diamond", color: "green", r: 5 },
  g: { shape: "triangle", color: "orange", r: 5.5 },
  levy: { shape: "circle", color: "purple", r: 5 },
  optimum: { shape: "star", color: "ink", r: 6, width: 1 },
  source: { shape: "square", color: "ink", r: 6 },
  lit: { shape: "circle", color: "lamp-rim", fill: "lamp", r: 4.5, width: 1.2 },
  dark: { shape: "circle", color: "grey", hollow: true, r: 3.5 },
  open: { shape: "square", color: "blue", hollow: true, r: 4.5, width: 2 },
  fault: { shape: "cross", color: "red", r: 5.5, width: 3.2 },
  outside: { shape: "down", color: "red", r: 4.5 },
};

/** Styles for pen.line(), pen.level() and legend items. */
export const LINES = {
  allowed: { color: "sky", width: 12, opacity: 0.4 },
  picked: { color: "blue", width: 4 },
  loop: { color: "orange", width: 12, opacity: 0.4 },
  levy: { color: "purple", width: 2 },
  optimum: { color: "ink", width: 1.2, dash: "6 4" },
  limit: { color: "red", width: 1.2, dash: "2 3" },
};
