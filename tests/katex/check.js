// Reads [[tex, display], ...] as JSON and prints the formulas that KaTeX refuses in its strictest mode.
const katex = require("katex");
const refused = [];
for (const [tex, displayMode] of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
  try {
    katex.renderToString(tex, {displayMode, strict: "error"});
  } catch (error) {
    refused.push(error.message);
  }
}
console.log(JSON.stringify(refused));
