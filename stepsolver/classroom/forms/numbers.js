// Read what is typed in a box. The text that comes out has every operator written, so that `mark` reads the same number.

const FUNCTIONS = {sqrt: Math.sqrt, ln: Math.log, exp: Math.exp, sin: Math.sin, cos: Math.cos};
const CONSTANTS = {pi: Math.PI, e: Math.E};
const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?|sqrt|ln|exp|sin|cos|pi|e|[-+*/^()])\s*/y;
const SPELLINGS = [
  [/[−–—－]/g, "-"], [/[×·⋅]/g, "*"], [/[÷⁄∕／]/g, "/"], [/√/g, "sqrt"], [/π/g, "pi"], [/[\[{]/g, "("], [/[\]}]/g, ")"],
  [/[０-９]/g, digit => digit.normalize("NFKC")], [/(\d)[,٫](?=\d)/g, "$1."], [/²/g, "^2"], [/³/g, "^3"],
];

class Unreadable extends Error {}

function tokensOf(typed) {
  const text = SPELLINGS.reduce((text, [pattern, plain]) => text.replace(pattern, plain), typed.trim().toLowerCase());
  const tokens = [];
  TOKEN.lastIndex = 0;
  while (TOKEN.lastIndex < text.length) {
    const match = TOKEN.exec(text);
    if (!match) throw new Unreadable("type one number");
    tokens.push(match[1]);
  }
  return tokens;
}

const isNumber = token => /^[\d.]/.test(token ?? "");

// How many decimals a number is written to; 0 if it is whole.
function placesOf(token) {
  const [digits, exponent] = token.split("e");
  return Math.max(0, (digits.split(".")[1] ?? "").length - Number(exponent ?? 0));
}

class Parser {
  constructor(tokens) {
    this.tokens = tokens;
  }

  accept(...wanted) {
    return wanted.includes(this.tokens[0]) ? this.tokens.shift() : null;
  }

  sum() {
    let left = this.product();
    for (let sign; (sign = this.accept("+", "-")); ) {
      const right = this.product();
      left = {text: `${left.text} ${sign} ${right.text}`, value: left.value + (sign === "+" ? right.value : -right.value)};
    }
    return left;
  }

  product() {
    let left = this.signed();
    let last = null;
    for (;;) {
      const next = this.tokens[0];
      const written = this.accept("*", "/");
      if (!written) {
        if (isNumber(next)) throw new Unreadable("two numbers need a sign between them");
        if (!(next === "(" || next in FUNCTIONS || next in CONSTANTS)) return left;
        if (last === "/") throw new Unreadable("put brackets round what is below the line");
      }
      last = written ?? "*";
      const right = this.signed();
      left = {text: left.text + last + right.text, value: last === "*" ? left.value * right.value : left.value / right.value};
    }
  }

  signed() {
    const sign = this.accept("+", "-");
    if (!sign) return this.power();
    const inner = this.signed();
    return sign === "+" ? inner : {text: `-${inner.text}`, value: -inner.value};
  }

  power() {
    const base = this.atom();
    if (!this.accept("^")) return base;
    const exponent = this.signed();
    return {text: `${base.text}^${bracketed(exponent)}`, value: base.value ** exponent.value};
  }

  atom() {
    const token = this.tokens.shift();
    if (isNumber(token)) return {text: token.replace(/^\./, "0.").replace(/\.(?!\d)/, ""), value: Number(token)};
    if (token in CONSTANTS) return {text: token, value: CONSTANTS[token]};
    if (token in FUNCTIONS) {
      const inner = this.atom();
      return {text: token + bracketed(inner), value: FUNCTIONS[token](inner.value)};
    }
    if (token !== "(") throw new Unreadable("a number is missing");
    const inner = this.sum();
    if (!this.accept(")")) throw new Unreadable("a bracket is not closed");
    return {text: `(${inner.text})`, value: inner.value, isBracket: true};
  }
}

const bracketed = part => (part.isBracket ? part.text : `(${part.text})`);

// {text, value, places}, where `places` is 0 for an exact number; or {fault}.
function readNumber(typed) {
  try {
    const tokens = tokensOf(typed);
    const places = Math.max(0, ...tokens.filter(isNumber).map(placesOf));
    const {text, value} = new Parser(tokens).sum();
    if (tokens.length) throw new Unreadable("a bracket is not opened");
    if (!Number.isFinite(value)) throw new Unreadable("it has no value");
    return {text, value, places};
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return {fault: error.message};
  }
}

// "≈ 0.209677" for 13/62. The text is repeated only if it is not as it was typed.
function inWords({text, value}, typed) {
  const pretty = text => text.replace(/-/g, "−").replace(/sqrt/g, "√").replace(/pi/g, "π").replace(/\*/g, "·");
  if (/^-?[\d.]+$/.test(text)) return pretty(text);
  const short = Number(value.toPrecision(6));
  const isExact = short === value && /^-?[\d./]+$/.test(text);
  return pretty(`${text === typed.trim() ? "" : `${text} `}${isExact ? "=" : "≈"}\u00a0${short}`);
}
