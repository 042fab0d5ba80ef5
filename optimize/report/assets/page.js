"use strict";
// Users' text goes into the page only as text nodes, and into plotly only through escaped().

const run = JSON.parse(document.getElementById("data").textContent);
const designs = new Map(run.designs);
const others = new Map(run.others);
const quantities = new Map(run.quantities);
const objectives = run.objectives.map(([name]) => name);
const axisNames = [...new Set([...objectives, ...run.variables])];
const hasFront = run.counts.front > 0;

const escaped = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const words = (name) => name.replace(/_/g, " ");
const unit = (name) => quantities.get(name)?.unit ?? "";
const label = (name) => words(name) + (unit(name) ? ` [${unit(name)}]` : "");

function number(value) {
  if (typeof value !== "number") return String(value ?? "-");
  return value.toLocaleString("en", Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function fillTable(table, headers, rows) {
  const head = add(table, "tr");
  headers.forEach((text) => add(head, "th", text));
  for (const cells of rows) {
    const row = add(table, "tr");
    cells.forEach((text) => add(row, "td", text));
  }
}

function fillList(section, items) {
  section.querySelector("ul").replaceChildren();
  items.forEach((text) => add(section.querySelector("ul"), "li", text));
}

function showSummary() {
  const goals = run.objectives.map(([name, sense]) => `${sense === "min" ? "lowest" : "highest"} ${words(name)}`);
  const limits = run.constraints.flatMap(([name, bounds]) =>
    Object.entries(bounds).map(([side, limit]) =>
      `${words(name)} ${side === "min" ? "at least" : "at most"} ${number(limit)} ${unit(name)}`.trim()));
  const { evaluated, feasible, front } = run.counts;
  document.getElementById("asked").textContent = `Asked: ${goals.join(", ")}${limits.length ? `; with ${limits.join(", ")}` : ""}.`;
  document.getElementById("found").textContent = `Found: of ${number(evaluated)} designs (seed ${run.seed}), ` + (hasFront
    ? `${number(feasible)} meet every constraint, and ${number(front)} of those are on the Pareto front: no design beats them in every objective.`
    : "none meets every constraint.");
  const samples = [[designs, front, "front"], [others, run.counts.others, "other"]]
    .filter(([table, count]) => table.get("id").length < count)
    .map(([table, count, kind]) => `${number(table.get("id").length)} of ${number(count)} ${kind} designs`);
  document.getElementById("sampling").textContent =
    `Click a marked design for all its numbers.${samples.length ? ` The plot shows a sample: ${samples.join(", and ")}.` : ""}`;
  document.getElementById("warnings").hidden = !run.warnings.length;
  fillList(document.getElementById("warnings"), run.warnings);
}

function showPicks() {
  const picks = hasFront ? run.picks : designs.get("id").slice(0, 3).map((id) => ["", id]);
  const rows = picks.map(([, id]) => designs.get("id").indexOf(id));
  document.getElementById("picks-title").textContent = hasFront ? "Best trade-offs" : "The nearest designs, none of them feasible";
  fillTable(document.getElementById("picks"), ["", ...picks.map(([name]) => words(name))], [
    ...axisNames.map((name) => [label(name), ...rows.map((row) => number(designs.get(name)[row]))]),
    ["id", ...picks.map(([, id]) => id)],
  ]);
  document.getElementById("obstacles").hidden = !run.obstacles.length;
  fillTable(document.querySelector("#obstacles table"), ["Constraint", "Meaning", "Short by", "Designs that meet it"],
    run.obstacles.map((item) => [item.name, item.meaning, `${number(-100 * item.margin)} %`, number(item.met_by)]));
}

function showDesign(row) {
  const section = document.getElementById("design");
  const meanings = new Map(run.flags);
  section.hidden = false;
  section.querySelector("h2").textContent = `Design ${designs.get("id")[row]}${hasFront ? "" : " (not feasible)"}`;
  fillList(section, designs.get("flags")[row].split(" ").filter(Boolean).map((flag) => meanings.get(flag) ?? flag));
  section.querySelector(".columns").replaceChildren();
  for (const [name, values] of designs) {
    if (name === "id" || name === "flags" || values[row] === "") continue;
    const line = add(section.querySelector(".columns"), "div");
    line.title = quantities.get(name)?.meaning ?? "";
    add(line, "span", words(name));
    add(line, "span", `${number(values[row])} ${unit(name)}`.trim());
  }
  section.scrollIntoView({ behavior: "smooth", block: "nearest" });
}

function draw() {
  const [x, y, colour] = [...document.querySelectorAll("#axes select")].map((select) => select.value);
  const values = (table, name) => table.get(name).map((value) => (typeof value === "string" ? escaped(value) : value));
  const hover = designs.get("id").map((id, row) =>
    [`design ${id}`, ...axisNames.map((name) => escaped(`${words(name)}: ${number(designs.get(name)[row])} ${unit(name)}`))].join("<br>"));
  const marker = hasFront
    ? { size: 8, color: designs.get(colour), colorscale: "Viridis", colorbar: { title: { text: escaped(label(colour)), side: "right" }, thickness: 14 } }
    : { size: 11, symbol: "x", color: "#d55e00" };
  const rows = run.picks.map(([, id]) => designs.get("id").indexOf(id));
  const picked = (name) => rows.map((row) => values(designs, name)[row]);
  const points = { type: "scatter", mode: "markers" };
  return Plotly.react("plot", [
    { ...points, name: hasFront ? "feasible, but dominated" : "not feasible", x: values(others, x), y: values(others, y), hoverinfo: "skip", marker: { size: 4, color: "#c5ccd3" } },
    { ...points, name: hasFront ? "Pareto front" : "nearest to feasible", x: values(designs, x), y: values(designs, y), text: hover, hoverinfo: "text", marker },
    { ...points, name: "best trade-offs", x: picked(x), y: picked(y), hoverinfo: "skip", marker: { size: 17, symbol: "circle-open", color: "#d55e00", line: { width: 2.5 } } },
  ], {
    xaxis: { title: { text: escaped(label(x)) }, automargin: true, zeroline: false },
    yaxis: { title: { text: escaped(label(y)) }, automargin: true, zeroline: false },
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    margin: { t: 36, r: 10, b: 50, l: 60 },
    font: { family: "system-ui, sans-serif" },
    hovermode: "closest",
  }, { responsive: true, displaylogo: false, showSendToCloud: false, modeBarButtonsToRemove: ["select2d", "lasso2d"] });
}

function addChoice(title, names, chosen) {
  const select = add(add(document.getElementById("axes"), "label", `${title} `), "select");
  names.forEach((name) => (add(select, "option", label(name)).value = name));
  select.value = chosen;
  select.addEventListener("change", draw);
}

const numeric = axisNames.filter((name) => designs.get(name).every((value) => typeof value === "number" || value === null));
addChoice("Across", axisNames, objectives.length > 1 ? objectives[0] : run.variables[0]);
addChoice("Up", axisNames, objectives[1] ?? objectives[0]);
addChoice("Colour", numeric, objectives[2] ?? objectives[0]);
showSummary();
showPicks();
draw().then((plot) => plot.on("plotly_click", (event) => showDesign(event.points[0].pointIndex)));
