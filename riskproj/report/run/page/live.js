// Reads the controls, and shows the limit that they give. Numbers print as in riskproj/report/common/numbers.py.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("live-data").textContent);
const hasSurvey = "predicted" in data.scenarios[0];

const plain = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 10 });

// A limit is never rounded up: it is cut to a whole number from 100, and to three digits below.
function cut(exact) {
  const limit = exact * (1 + 1e-10), [digits, power] = limit.toExponential().split("e");
  return plain(limit >= 100 ? Math.floor(limit) : Number(`${digits.slice(0, 4)}e${power}`));
}

function percent(share) {
  if (share > 0 && share < 0.0005) return "under 0.1%";
  if (share >= 0.9995 && share < 1) return "over 99.9%";
  const value = 100 * share;
  return `${(value % 1 === 0.25 ? value - 0.01 : value).toFixed(1)}%`; // Python rounds a tie to the even digit
}

// One number stands for the same value in every trajectory; text holds the bytes of them all.
function unpack(packed, size) {
  if (typeof packed === "number") return new Float64Array(size).fill(packed);
  const bytes = new DataView(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)).buffer);
  return new Float64Array(size).map((_, i) => bytes.getFloat64(8 * i, true));
}

const unpacked = new Map();

function currentScenario() {
  const given = data.scenarios[byId("scenario").value];
  if (!unpacked.has(given)) {
    const open = (packed) => unpack(packed, given.size), logWeights = open(given.logWeights);
    const rows = given.critical.map(open).map((critical) => ({ critical, order: risingOrder(critical) }));
    const survey = hasSurvey ? { predicted: open(given.predicted), result: open(given.result), cv: open(given.cv) } : {};
    const shortFrom = given.shortFrom === null ? null : open(given.shortFrom);
    const before = new RiskCurve(rows, new Weights(logWeights, data));
    unpacked.set(given, { given, rows, logWeights, shortFrom, ...survey, before });
  }
  return unpacked.get(given);
}

// A field's number, or null if it may be empty and is. What is wrong with it joins `problems`.
function read(id, allowed, rule, problems) {
  const field = byId(id), empty = field.value === "" && !field.validity.badInput;
  const fine = field.disabled || (empty ? !field.required : allowed(field.valueAsNumber));
  field.setAttribute("aria-invalid", !fine);
  if (!fine) problems.push(rule);
  return field.disabled || empty || !fine ? null : field.valueAsNumber;
}

function show(texts, hasLimit = false) {
  for (const id of ["goal", "limit", "remark", "doubt", "trial-label"]) byId(id).textContent = texts[id] ?? "";
  for (const reading of document.querySelectorAll(".readings dd")) reading.textContent = texts[reading.id] ?? "–";
  byId("limit").classList.toggle("none", !hasLimit);
  byId("doubt").hidden = !texts.doubt;
  byId("trial-reading").hidden = !texts["trial-risk"];
}

function limitTexts(curve, found) {
  const atZero = percent(curve.risk(0));
  if (found.status === "unreachable") return { limit: "Unreachable", remark: `Even with none, the risk is ${atZero}.` };
  if (found.status === "unbounded") {
    return { limit: "Unbounded", remark: `This sets no limit: the risk is at most ${percent(curve.risk(Infinity))}.` };
  }
  const interval = found.high === Infinity ? `${cut(found.low)} or more` : `${cut(found.low)} to ${cut(found.high)}`;
  const remark = `90% Monte Carlo interval: ${interval}`;
  return { limit: cut(found.value) + data.unit, remark, reached: percent(curve.risk(found.value)) };
}

// The rule's TAC at a survey result, between the points that Python gave. Null where the rule has none.
function ruleTac({ results, tacs }, result) {
  if (!results.length) return tacs[0];
  const right = firstWhere(results, (each) => each >= result), left = right - 1;
  if (results[right] === result) return tacs[right];
  if (tacs[left] == null || tacs[right] == null) return null;
  return tacs[left] + ((tacs[right] - tacs[left]) * (result - results[left])) / (results[right] - results[left]);
}

// The recommended TAC is min(the rule's, (1 + p / 100) limit). The rule sees the survey even if the weights do not.
function adviceTexts(found) {
  const rule = data.rules[byId("scenario").value], tac = rule ? ruleTac(rule, byId("result").valueAsNumber) : null;
  if (tac === null) return { "rule-tac": "none for these inputs" };
  const texts = { "rule-tac": `${tac >= 100 ? plain(Math.round(tac)) : plain(Number(tac.toPrecision(3)))} t` };
  data.margins.forEach((margin, at) => {
    const ceiling = ((100 + margin) * (found.value ?? Infinity)) / 100;
    texts[`tac-${at}`] = found.status === "unreachable" ? "none" : `${cut(Math.min(tac, ceiling))} t`;
  });
  return texts;
}

function update() {
  const scenario = currentScenario(), added = byId("added").checked, problems = [];
  const useSurvey = hasSurvey && byId("use-survey").checked;
  for (const id of ["result", "result-slider", "cv"]) byId(id).disabled = !useSurvey;
  byId("about-added").hidden = !added;
  byId("risk-label").textContent = added ? "Percentage points" : "Percent";
  const accepted = read("risk", (x) => x >= 0 && x <= 100, "The accepted risk must lie between 0 and 100.", problems);
  const result = read("result", (x) => x > 0, "The survey result must be above 0.", problems);
  const cv = read("cv", (x) => x > 1e-9 && x < 5, "A CV must be above 0, and is a fraction such as 0.35.", problems);
  const trial = read("trial", (x) => x >= 0 && x < 1e30, "The value to try must be 0 or more.", problems);
  if (accepted !== null) byId("risk-slider").value = accepted;
  if (result !== null) byId("result-slider").value = Math.log10(result);
  byId("risk-slider").setAttribute("aria-valuetext", byId("risk").value);
  byId("result-slider").setAttribute("aria-valuetext", `${byId("result").value} t`);
  const chart = (lines, found, tried) => drawChart(byId("chart"), lines, found, tried, data.reach);
  if (problems.length) {
    show({ limit: "–", doubt: problems.join(" ") });
    return chart([]);
  }

  let curve = scenario.before, beyond = false;
  const lines = hasSurvey ? [{ curve, style: useSurvey ? "before" : "after", label: "before survey" }] : [{ curve, style: "after" }];
  if (useSurvey) {
    const or = (typed, own) => (typed === null ? own : unpack(typed, own.length));
    const { logs, nearest } = afterSurvey(
      scenario.logWeights, scenario.predicted, or(result, scenario.result), or(cv, scenario.cv), data.exactLogSd);
    curve = new RiskCurve(scenario.rows, new Weights(logs, data));
    beyond = !(curve.weights.reliable && nearest < 3);
  }
  const { effectiveDraws, paretoK, reliable } = curve.weights;
  const texts = {
    goal: added ? `that adds at most ${plain(accepted)} points to the risk` : `that keeps the risk within ${plain(accepted)}%`,
    effective: `${plain(Math.round(effectiveDraws || 0))} of ${plain(data.draws)}`,
  };
  if (beyond) {
    const k = paretoK > data.highestK ? ` (Pareto k ${paretoK.toFixed(2)})` : "";
    const doubt = `Too few draws resemble this survey result to give a limit${k}. The assessment would need refitting.`;
    show({ ...texts, limit: "Beyond the draws", doubt });
    return chart(lines);
  }
  const found = curve.limit(accepted / 100, added);
  if (!reliable) texts.doubt = "Do not rely on this answer: too few draws carry the weight.";
  else if (found.status === "met" && (accepted / 100) * effectiveDraws * data.futures < 5) {
    texts.doubt = "This limit rests on fewer than 5 draws in the tail, so it and its interval are rough.";
  }
  if (trial !== null) {
    Object.assign(texts, { "trial-label": `Risk at ${plain(trial)}${data.unit}`, "trial-risk": percent(curve.risk(trial)) });
  }
  if (scenario.shortFrom && found.status !== "unbounded") {
    texts.shortfall = percent(curve.weights.mean(scenario.shortFrom.map((from) => from <= (found.value ?? 0))));
  }
  Object.assign(texts, { "at-zero": percent(curve.risk(0)) }, limitTexts(curve, found), adviceTexts(found));
  show(texts, found.status === "met");
  chart(useSurvey ? [{ curve, style: "after", label: "after survey" }, ...lines] : lines, found, trial);
}

// What was typed for the survey stays, unless the new scenario has another survey result or CV of its own.
let shown = {};

function enterScenario() {
  const { given, predicted } = currentScenario();
  for (const id of hasSurvey ? ["result", "cv"] : []) {
    const isOneNumber = typeof given[id] === "number";
    if (given[id] !== shown[id]) byId(id).value = isOneNumber ? given[id] : "";
    Object.assign(byId(id), { required: isOneNumber, placeholder: isOneNumber ? "" : "as in the file" });
  }
  const seen = hasSurvey ? predicted.filter((tonnes) => tonnes > 0).sort() : [];
  if (seen.length && !shown.size) {
    const at = (share) => Math.log10(seen[Math.floor(share * seen.length)]);
    Object.assign(byId("result-slider"), { min: (at(0.01) - 0.3).toFixed(1), max: (at(0.99) + 0.3).toFixed(1) });
  }
  shown = given;
}

// Each kind of risk remembers its own level, as 10% in total and 10 points added are far apart.
let levels;
const kind = () => (byId("added").checked ? "added" : "total");

function start() {
  levels = { ...data.percent };
  shown = {};
  byId(data.start.added ? "added" : "total").checked = true;
  byId("risk").value = levels[kind()];
  byId("scenario").value = data.start.scenario;
  byId("use-survey").checked = true;
  byId("trial").value = "";
  enterScenario();
  update();
}

byId("controls").addEventListener("input", ({ target }) => {
  if (target.name === "kind") byId("risk").value = levels[kind()];
  if (target.id === "risk-slider") byId("risk").value = target.value;
  if (target.id === "result-slider") byId("result").value = Number((10 ** target.value).toPrecision(3));
  if (target.id === "scenario") enterScenario();
  levels[kind()] = byId("risk").value;
  update();
});
byId("controls").addEventListener("submit", (event) => event.preventDefault());
byId("reset").addEventListener("click", start);
window.addEventListener("resize", update);
byId("live").hidden = false;
start();
