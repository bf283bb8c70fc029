// The solution on show: revealing it in steps, and clicks on its figure.

import {$, $$, element} from "./form.js";

const layout = $("#result").classList, solution = $("#solution"), figure = $("#figure");
// How many sections after the first are revealed, or null for all at once.
let revealed = null, picks = 0;

export function show(result) {
  // The server has escaped all that the user typed.
  solution.innerHTML = result.solution;
  figure.innerHTML = result.figure;
  layout.toggle("beside", result.beside);
  picks = result.picks;
  figure.classList.toggle("picks", picks > 0);
  if (picks) figure.append(element("p", {id: "pick"}, "Click the figure to start from there.", element("output")));
  reveal(revealed);
}

export function clear() {
  show({solution: "", figure: "", beside: false, picks: 0});
}

export const isStepwise = () => revealed !== null;

export function reveal(count) {
  const [, ...steps] = $$("section", solution);
  revealed = count === null ? null : Math.max(0, Math.min(count, steps.length));
  const all = revealed === null || revealed === steps.length;
  steps.forEach((section, index) => section.hidden = !all && index >= revealed);
  const iterations = steps.filter(section => !section.hidden && section.matches(".iteration")).length;
  const past = all || (iterations > 0 && revealed > steps.findLastIndex(section => section.matches(".iteration")) + 1);
  for (const part of $$(".found, figcaption", figure)) part.classList.toggle("veiled", !past && !(part.dataset.iteration <= iterations));
  $("#stepwise").ariaPressed = String(isStepwise());
  $("#stepper").hidden = !isStepwise();
  $("#count").textContent = `${revealed} of ${steps.length}`;
  // Unlike `disabled`, this leaves the keyboard's focus where it is.
  $("#back").ariaDisabled = String(revealed === 0);
  $("#next").ariaDisabled = String(all);
}

export function step(by) {
  reveal(revealed + by);
  $$("section:not([hidden])", solution).at(-1)?.scrollIntoView({block: revealed ? "start" : "end"});
}

// The point under the pointer, as text. It is rounded to a value that one might set in an exercise.
export function pointAt(event) {
  const plane = $(".plane", figure);
  if (!picks || !plane) return null;
  const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(plane.getScreenCTM().inverse());
  const box = plane.getBBox(), shares = [(x - box.x) / box.width, 1 - (y - box.y) / box.height];
  if (shares.some(share => share < 0 || share > 1)) return null;
  return [plane.dataset.x, plane.dataset.y].slice(0, picks).map((ends, axis) => {
    const [low, high] = ends.split(" ").map(Number), finest = (high - low) / 16;
    const power = 10 ** Math.floor(Math.log10(finest)), grid = finest >= 5 * power ? 5 * power : power;
    return Number((Math.round((low + shares[axis] * (high - low)) / grid) * grid).toPrecision(12));
  }).join(", ");
}

figure.onpointermove = figure.onpointerleave = event => {
  const point = event.type === "pointermove" && pointAt(event), readout = $("output", figure);
  if (readout) readout.textContent = point ? `(${point.replaceAll("-", "−")})` : "";
};

let measured = {};

// The width in ems of a line of the solution, alone and beside a figure.
export function rooms() {
  const setting = `${innerWidth} ${document.documentElement.className}`;
  if (measured.setting !== setting) {
    const was = layout.contains("beside"), em = parseFloat(getComputedStyle(solution).fontSize);
    const [room, beside] = [false, true].map(on => (layout.toggle("beside", on), Math.floor(solution.clientWidth / em)));
    layout.toggle("beside", was);
    measured = {setting, rooms: {room, beside}};
  }
  return measured.rooms;
}
