// The form: the problem in it, as the address holds it, and a fault shown beside its cause.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
export const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

export const form = $("#problem");
export const field = name => form.querySelector(`[name="${CSS.escape(name)}"]`);
const fault = $("#fault"), mirror = $("#mirror"), options = $("#options"), settings = $("#settings");
// On a phone the options are folded away, so that the answer is on the first screen.
const phone = matchMedia("(max-width: 52rem)");
(phone.onchange = () => settings.open = !phone.matches)();
export let task = null;

export function query() {
  const pairs = [...new FormData(form)].filter(([, value]) => value.trim());
  // An empty address would stand for the opening example.
  if (task !== "solve" || !pairs.length) pairs.unshift(["task", task]);
  return String(new URLSearchParams(pairs)).replace(/%(2C|5E|28|29|2F)/g, decodeURIComponent);
}

export function fill(text) {
  const given = new URLSearchParams(text), named = given.get("task");
  const wanted = document.getElementById(`form-${named}`) ? named : "solve";
  clearFault();
  if (wanted !== task) options.replaceChildren($(`#form-${task = wanted}`).content.cloneNode(true));
  for (const link of $$("[data-task]")) link.ariaCurrent = link.dataset.task === task ? "page" : null;
  const labels = $$("#options > .fields label").slice(0, 3).map(label => label.textContent);
  $("summary", settings).textContent = `${labels.join(", ")}…`;
  // On a phone the row of tabs scrolls.
  const tab = $("[data-task][aria-current]"), row = $("#tasks");
  row.scrollLeft = tab.offsetLeft - row.offsetLeft - (row.clientWidth - tab.clientWidth) / 2;
  form.reset();
  for (const key of new Set(given.keys())) {
    const control = field(key === "n" ? "iterations" : key.replaceAll("-", "_")), values = given.getAll(key);
    if (!control) continue;
    const value = control.type === "textarea" && key !== "f" ? values.join("\n") : values.at(-1);
    if (control.type === "checkbox") control.checked = /^(true|yes|y|1|x|on)$/i.test(value.trim());
    else if (control.type === "select-one") control.selectedIndex = chosen(control, value.trim().toLowerCase());
    else control.value = value;
    if (value) unfold(control, options);
  }
  fit();
}

const chosen = (select, value) => Math.max(0, [...select.options].findIndex(option => option.value === value));

function unfold(control, within = form) {
  for (const fold of $$("details", within)) fold.open ||= fold.contains(control);
}

// A copy of the formula lies behind its field. It gives the field its height, and bears the mark of a fault.
export function fit() {
  mirror.textContent = `${field("f").value} `;
}

function marked(before, after) {
  const [culprit] = after.match(/^(\\?[A-Za-z]+|[^\n])/u) ?? [""];
  return [before, element("mark", {}, culprit || " "), after.slice(culprit.length)];
}

// A message in the parts that the server gives. One that names a field or a tab links to it.
export function worded(parts) {
  return parts.map(({text, field: name, task: tab}) => {
    if (!name && !tab) return text;
    const onclick = () => {
      if (tab) return $(`[data-task="${tab}"]`).click();
      unfold(field(name));
      field(name).focus();
    };
    return element("button", {type: "button", className: "link", onclick}, text);
  });
}

// A fault of the server's own, such as a time limit, names no field and has no parts.
export const partsOf = ({message, parts}) => parts ?? [{text: message.split("\n")[0]}];

export function showFault({message, parts, field: name, before, after}) {
  clearFault();
  const control = name && field(name), excerpt = message.split("\n").slice(1);
  fault.replaceChildren(...worded(partsOf({message, parts})));
  if (excerpt.length) fault.append(element("code", {}, excerpt.join("\n")));
  if (after !== undefined && name === "f") mirror.replaceChildren(...marked(before, `${after} `));
  else if (after !== undefined) {
    fault.append(element("code", {}, ...marked(before.split("\n").at(-1).slice(-20), after.split("\n")[0].slice(0, 12))));
  }
  if (control) {
    unfold(control);
    control.ariaInvalid = "true";
    control.setAttribute("aria-errormessage", fault.id);
  }
  // It goes under the row of its field, so that no field moves while it is typed in.
  let row = (control || field("f")).closest(".field");
  while (row.nextElementSibling?.offsetTop === row.offsetTop) row = row.nextElementSibling;
  row.after(fault);
  fault.hidden = false;
}

export function clearFault() {
  fault.hidden = true;
  form.append(fault);
  for (const control of $$("[aria-invalid]")) control.ariaInvalid = null;
  fit();
}
