// A `Chart` of plots/chart.py as SVG, for a recording. The live page draws the same with Bokeh.

function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function roundTicks(low, high, count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => +((first + k) * step).toPrecision(12));
}

function padded(values, share) {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [finite.reduce((a, b) => Math.min(a, b), Infinity), finite.reduce((a, b) => Math.max(a, b), -Infinity)];
  const margin = share * (high - low || 1);
  return [low - margin, high + margin];
}

// `xs` are the horizontal values of all the charts that share the axis.
function drawChart(holder, chart, xs, typeSize) {
  const { clientWidth: width, clientHeight: height } = holder;
  const [left, right, top] = [5.2 * typeSize, width - 12, 9];
  const bottom = height - (chart.x_label ? 3.3 * typeSize : 6);
  const raise = chart.is_log ? Math.log10 : (value) => value;
  const [xLow, xHigh] = padded(xs, 0.02);
  let [yLow, yHigh] = padded(chart.series.flatMap(({ y }) => Array.from(y, raise)), 0.05);
  if (!chart.is_log) yLow = 0;
  const across = (value) => left + ((value - xLow) / (xHigh - xLow)) * (right - left);
  const down = (raised) => bottom - ((raised - yLow) / (yHigh - yLow)) * (bottom - top);
  const rule = (y, colour, more) => svg("line", { x1: left, x2: right, y1: y, y2: y, stroke: `var(--${colour})`, ...more });
  const text = (x, y, anchor, ...words) => svg("text", { x, y, "text-anchor": anchor }, ...words);
  const parts = [];
  for (const tick of roundTicks(yLow, yHigh, clamp((bottom - top) / 30, 2, 6), chart.is_log ? 1 : 0)) {
    const power = svg("tspan", { dy: "-0.45em", "font-size": "75%" }, String(tick).replace("-", "−"));
    parts.push(rule(down(tick), "rule"), text(left - 6, down(tick) + typeSize / 3, "end", ...(chart.is_log ? ["10", power] : [tick])));
  }
  if (chart.x_label) {
    for (const tick of roundTicks(xLow, xHigh, 6, chart.has_whole_x ? 1 : 0)) parts.push(text(across(tick), bottom + 1.4 * typeSize, "middle", tick));
    parts.push(rule(bottom, "rule"), text((left + right) / 2, height - 4, "middle", chart.x_label));
  }
  parts.push(svg("g", { transform: `translate(${1.2 * typeSize} ${(top + bottom) / 2}) rotate(-90)` }, text(0, 0, "middle", chart.y_label)));
  for (const { height: level, colour, label, is_label_below: isBelow } of chart.levels) {
    const y = down(raise(level));
    if (!Number.isFinite(y)) continue;
    parts.push(rule(y, colour, { "stroke-dasharray": 6 }), svg("g", { fill: `var(--${colour})` }, text(left + 8, y + (isBelow ? typeSize + 2 : -4), "start", label)));
  }
  if (chart.cursor !== null) parts.push(svg("line", { class: "cursor", x1: across(chart.cursor), x2: across(chart.cursor), y1: top, y2: bottom, stroke: "var(--text)" }));
  for (const { name, kind, x, y, colour, size } of chart.series) {
    const places = Array.from(x, (each, k) => [across(each), down(raise(y[k]))]).filter(([, each]) => Number.isFinite(each));
    const arm = size / 2.5;
    const piece = {
      dots: (place) => `M${place}h0`,
      crosses: (place) => `M${place}m${-arm},${-arm}l${2 * arm},${2 * arm}m0,${-2 * arm}l${-2 * arm},${2 * arm}`,
    }[kind] ?? ((place, k) => `${k ? "L" : "M"}${place}`);
    const stroke = { stroke: `var(--${colour})`, "stroke-width": kind === "crosses" ? size / 4 : size, "stroke-linecap": "round", "stroke-linejoin": "round" };
    parts.push(svg("path", { "data-name": name, d: places.map(piece).join(""), fill: "none", "stroke-dasharray": kind === "dotted" ? "1 5" : "none", ...stroke }));
  }
  const label = `A plot of ${chart.y_label}`;
  holder.replaceChildren(svg("svg", { class: "chart", role: "img", "aria-label": label, style: `font-size: ${typeSize}px; position: absolute` }, ...parts));
}
