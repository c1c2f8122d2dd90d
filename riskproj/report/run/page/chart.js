// Draws risk against the catch or fishing mortality, at the width that the screen gives it.

function ticks(end, most) {
  const power = 10 ** Math.floor(Math.log10(end / most));
  const step = power * [1, 2, 5, 10].find((multiple) => end / (multiple * power) <= most);
  return Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, i) => Number((i * step).toPrecision(12)));
}

// `lines` hold a curve, a style and a label. `found` is a limit, and `trial` a value to mark on the first line.
function drawChart(svg, lines, found, trial, reach) {
  const add = (tag, attributes, text = "") => {
    const node = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
  };
  svg.replaceChildren();
  if (!lines.length) return;
  const width = svg.getBoundingClientRect().width || 500, height = Math.min(Math.max(0.62 * width, 250), 330);
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const left = 42, right = width - 22, top = 44, bottom = height - 42;
  const xEnd = Math.max(reach, 1.15 * (found?.value ?? 0), 1.05 * (trial ?? 0));
  const highest = Math.max(found?.target ?? 0, ...lines.map((line) => line.curve.risk(xEnd)));
  const yEnd = Math.min(Math.ceil(10 * highest + 0.2) / 10, 1);
  const x = (value) => left + ((right - left) * Math.min(value, xEnd)) / xEnd;
  const y = (risk) => bottom - ((bottom - top) * Math.min(risk, yEnd)) / yEnd;

  for (const tick of ticks(100 * yEnd, 6)) {
    add("path", { class: "grid", d: `M${left},${y(tick / 100)}H${right}` });
    add("text", { x: left - 6, y: y(tick / 100) + 4, "text-anchor": "end" }, `${tick}%`);
  }
  for (const tick of ticks(xEnd, Math.max(Math.floor((right - left) / 70), 3))) {
    add("path", { class: "grid", d: `M${x(tick)},${top}V${bottom}` });
    add("text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, plain(tick));
  }
  add("text", { x: 0, y: top - 11, "font-weight": 600 }, "Risk");
  add("text", { x: (left + right) / 2, y: height - 6, "text-anchor": "middle" }, svg.dataset.axis);

  if (found?.status === "met") {
    add("rect", { class: "interval", x: x(found.low), width: x(found.high) - x(found.low), y: top, height: bottom - top });
  }
  for (const { curve, style } of lines) {
    const values = Array.from({ length: 301 }, (_, i) => (xEnd * i) / 300);
    add("path", { class: style, d: `M${values.map((v) => `${x(v).toFixed(1)},${y(curve.risk(v)).toFixed(1)}`).join("L")}` });
  }
  if (found) add("path", { class: "accepted", d: `M${left},${y(found.target)}H${right}` });
  for (const [style, value] of [["found", found?.value], ["tried", trial]]) {
    if (value != null) add("circle", { class: style, r: 5.5, cx: x(value), cy: y(lines[0].curve.risk(value)) });
  }
  const keys = [...lines.filter((line) => line.label), ...(found ? [{ style: "accepted", label: "accepted" }] : [])];
  let at = width < 420 ? 0 : left;
  for (const { style, label } of keys) {
    add("path", { class: style, d: `M${at},9h18` });
    add("text", { x: at + 23, y: 13 }, label);
    at += 34 + 6.4 * label.length;
  }
}
