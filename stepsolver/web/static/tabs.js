// Carrying a problem from tab to tab. What one tab has no field for is kept for the next that has.

import {$, $$, field, form, task} from "./form.js";

// These say what the problem is, so a tab that lacks one says so.
const POSING = ["f", "subject_to", "maximize", "minimize", "vars", "let", "keep", "matrix", "linear", "constant"];
// These, too, mean the same on every tab. Others, such as the method, belong to their own.
const SHARED = [...POSING, "numbers", "places", "notation", "symbols", "lagrangian"];
const OPPOSITES = {maximize: "minimize", minimize: "maximize"};
// The field for the point. In Extrema a point would change the question, to a test of that point.
const POINTS = {solve: "x0", check: "x0", search: "x0", gradient: "at", hessian: "at"};
const kept = new Map();
// The form as it was carried here. Only what is changed after that replaces what is kept.
let arrived = new URLSearchParams();

export function forget() {
  kept.clear();
  arrived = new URLSearchParams();
}

function keyOf(name, tab) {
  if (name === POINTS[tab]) return "point";
  // Work is marked against the descent, so those two share everything.
  return SHARED.includes(name) ? name : `${tab === "check" ? "solve" : tab} ${name}`;
}

function remember() {
  const now = new FormData(form);
  for (const {name} of $$("[name]", form)) {
    const value = now.get(name)?.trim() ? now.get(name) : null;
    if (value === arrived.get(name)) continue;
    kept.set(keyOf(name, task), value);
    if (value && OPPOSITES[name] && !now.has(OPPOSITES[name])) kept.delete(OPPOSITES[name]);
  }
}

// The problem as the address of `tab` holds it, and the labels of the filled fields that it cannot take.
export function carry(tab) {
  remember();
  const names = ["f", ...$$("[name]", $(`#form-${tab}`).content).map(control => control.name)];
  arrived = new URLSearchParams(tab === "solve" ? {} : {task: tab});
  for (const name of names) {
    const value = kept.get(keyOf(name, tab));
    if (value) arrived.set(name, value);
  }
  // A search starts from an interval or from a point, and refuses both.
  if (tab === "search" && (arrived.has("interval") || arrived.has("through"))) arrived.delete("x0");
  const isLost = name => name !== "minimize" && field(name) && kept.get(name) && !names.includes(name);
  return {text: String(arrived), unused: POSING.filter(isLost).map(name => field(name).labels[0].textContent)};
}
