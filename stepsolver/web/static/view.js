// The answer, the solution and the figure on show.

import {$} from "./form.js";
import * as start from "./start.js";
import * as steps from "./steps.js";

const layout = $("#result").classList, solution = $("#solution");

export function show(result) {
  // The server has escaped all that the user typed.
  solution.innerHTML = result.solution;
  $("#answer-text").innerHTML = result.answer;
  layout.toggle("beside", result.beside);
  steps.divide();
  draw(result);
}

export function draw(result) {
  $("#figure").innerHTML = result.figure;
  $("#side").hidden = !result.figure;
  steps.refresh();
  start.show(result);
}

export function clear() {
  show({answer: "", solution: "", figure: "", beside: false, picks: 0});
}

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
