// Check each box against the answers in the page, and give hints and working when they are asked for.

// In milliseconds: how long typing must pause before a box is called wrong.
const PAUSE = 900;
let pending = null;

// As `mark` has it: a fraction must be exact, and a decimal right to the places written.
function agrees(read, truth, tolerance = null) {
  const gap = Math.abs(read.value - truth);
  const noise = 1e-12 * Math.max(1e-3, Math.abs(truth));
  if (!read.places) return gap <= noise;
  const allowed = tolerance ? tolerance.size * (tolerance.relative ? Math.abs(truth) : 1) : 0;
  return gap <= Math.max(0.5 * 10 ** -Math.max(read.places, Number(main.dataset.places)), allowed) + noise;
}

function readingOf(input) {
  const read = input.value.trim() ? readNumber(input.value) : null;
  return read?.fault ? null : read;
}

// The point that fits most of what the line gives, of those that no line above has taken.
function nearestPoint(line, free, tolerance) {
  const readings = all(line, "input").map(readingOf);
  const fit = row => readings.filter((read, axis) => read && agrees(read, Number(row.values[axis]), tolerance)).length;
  return free.reduce((best, row) => (fit(row) > fit(best) ? row : best), free[0]);
}

function verdictOf(read, row, axis, tolerance) {
  const truth = Number(row.values[axis]);
  if (agrees(read, truth, tolerance)) return {verdict: "right"};
  const slip = row.slips[axis].find(([value]) => agrees(read, Number(value)));
  if (slip) return {verdict: "wrong", remark: JSON.parse(main.dataset.hints)[slip[1]]};
  if (Math.abs(read.value - truth) > Math.max(...row.values.map(Math.abs)) / 100) return {verdict: "wrong"};
  return {verdict: "near", remark: "That is close. Keep your working exact, or carry more places."};
}

function judge(field, verdict) {
  const output = field.nextElementSibling;
  field.parentElement.className = verdict ? `box ${verdict}` : "box";
  const words = {right: "✓ Right", near: "Nearly", wrong: "✗ Not right"}[verdict] ?? "";
  output.value = field.tagName === "SELECT" || !output.value ? words : `${output.value}\n${words}`;
}

function remark(line, texts) {
  line.querySelector(".remark")?.remove();
  const textContent = [...new Set(texts.filter(Boolean))].join(" ");
  if (textContent) line.firstElementChild.after(Object.assign(document.createElement("p"), {className: "remark", textContent}));
}

// Whether all its numbers are right. `row` is undefined for a line too many.
function checkNumbers(line, row, tolerance, typing) {
  const remarks = [];
  const verdicts = all(line, "input").map((input, axis) => {
    const read = readingOf(input);
    if (!read || (!row && line.dataset.kind !== "candidate")) return null;
    const found = row ? verdictOf(read, row, axis, tolerance) : {verdict: "wrong"};
    if (found.verdict === "right" || input !== typing) {
      judge(input, found.verdict);
      remarks.push(found.remark);
    }
    return found.verdict;
  });
  if (!row && line.dataset.kind !== "candidate" && all(line, "input").some(readingOf)) remarks.push("This iteration is not asked for.");
  remark(line, remarks);
  return verdicts.every(verdict => verdict === "right");
}

function check(part, typing) {
  const {rows, tolerance} = JSON.parse(part.dataset.answers);
  const free = [...rows];
  let done = 0;
  for (const line of all(part, ".line")) {
    const {kind, k} = line.dataset;
    const row = kind === "candidate" ? nearestPoint(line, free, tolerance) : rows.find(row => row.kind === kind && row.k === Number(k));
    const isPlaced = checkNumbers(line, row, tolerance, typing) && Boolean(row);
    const choice = line.querySelector("select");
    if (choice) judge(choice, isPlaced && choice.value ? (choice.value === row.word ? "right" : "wrong") : null);
    if (isPlaced) free.splice(free.indexOf(row), 1);
    if (isPlaced && (!choice || choice.value === row.word)) done++;
  }
  const progress = part.querySelector(".progress");
  if (progress) {
    const hasNone = part.querySelector(".none")?.checked;
    const isDone = hasNone ? !rows.length : rows.length > 0 && done === rows.length && !part.querySelector(".wrong");
    progress.textContent = isDone ? "✓ This part is complete." : hasNone ? "✗ There is at least one such point." : "";
    progress.classList.toggle("fault", !isDone);
  }
  clearTimeout(pending);
  if (typing) pending = setTimeout(() => show(part), PAUSE);
}

// The hint first, and then the working.
function help(button) {
  const [hint, working] = [".hint", ".working"].map(name => button.parentElement.querySelector(name));
  if (hint?.hidden) {
    hint.hidden = false;
    button.textContent = button.dataset.next;
    return;
  }
  const {kind, k} = button.parentElement.dataset;
  const named = name => button.closest(".part").querySelector(`template[data-working="${name}"]`);
  working.replaceChildren((named(`${kind} ${k}`) ?? named("whole")).content.cloneNode(true));
  working.hidden = false;
  working.tabIndex = -1;
  working.focus({preventScroll: true});
  button.remove();
}
