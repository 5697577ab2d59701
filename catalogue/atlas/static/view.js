// The view of one topology.
"use strict";

const LETTERS = { delta: "Δ", delta_Q: "ΔQ", delta_R: "ΔR", delta_U: "ΔU" };

function view(topology, data) {
  const contractions = data.contractions.map((name) =>
    atlas.byName.has(name) ? card(atlas.byName.get(name)) : element("code", {}, name));
  return [
    element("h1", {}, element("code", {}, topology.name)),
    element("div", { className: "summary" },
      element("figure", {}, picture(data.picture), download(topology, data.picture)),
      facts(topology, data)),
    section("polynomials", "Polynomials", polynomials(topology, data.polynomials)),
    section("integrals", "Cached integrals", integrals(data.integrals)),
    section("contractions", "Contractions", contractions.length
      ? element("div", { className: "cards" }, contractions)
      : note("It has no edge but self-loops.")),
  ];
}

function section(id, title, content) {
  return element("section", { id }, element("h2", {}, title), content);
}

function note(...words) {
  return element("p", { className: "note" }, ...words);
}

function definitions(pairs) {
  return element("dl", {}, pairs.flatMap(([term, value]) =>
    [element("dt", {}, term), element("dd", {}, typeof value === "number" ? String(value) : value)]));
}

function edgeList(edges) {
  return edges.map((edge) => edge.join("-")).join(" ") || "none";
}

function download(topology, svg) {
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  return element("a", { href, download: `${topology.name.replaceAll("|", "-")}.svg` }, "Save as SVG");
}

function facts(topology, data) {
  const yesNo = (value) => (value ? "yes" : "no");
  const generators = data.generators.map((cycles) => element("div", {}, element("code", {}, cycles)));
  return definitions([
    ["Loops", topology.loops],
    ["Symmetry factor", symmetryFactor(topology)],
    ["Automorphisms", topology.automorphisms],
    ["Generators", generators.length ? generators : "none"],
    ["Edges", element("code", {}, edgeList(data.edges))],
    ["Degrees", topology.degrees.join(", ")],
    ["1PI", yesNo(topology.one_pi)],
    ["Nonseparable", yesNo(topology.nonseparable)],
    ["Planar", yesNo(topology.planar)],
    ["Spanning trees", data.spanning_trees],
  ]);
}

function polynomials(topology, quantities) {
  const { delta, ...matrices } = quantities;
  const parts = [
    element("p", { className: "formula" },
      "I = (4π)", element("sup", {}, "−dL/2"), " Δ", element("sup", {}, "−d/2"),
      " exp(¼ zᵀQz − i zᵀRp − pᵀUp)"),
    entries("delta", delta),
    ...Object.entries(matrices).map(([key, value]) => {
      const details = element("details", {}, element("summary", {}, LETTERS[key]));
      details.addEventListener("toggle", () => details.append(entries(key, value)), { once: true });
      return details;
    }),
  ];
  const absent = Object.keys(LETTERS).filter((key) => !(key in quantities)).map((key) => LETTERS[key]);
  const command = element("code", {}, `catalogue show '${topology.name}'`);
  return [
    ...parts,
    note("Rows and columns count from 1, so the vertex 0 is the first. Zeros are left out, "
      + "and so is the lower half of the symmetric Q and U."),
    absent.length ? note(`For ${absent.join(", ")}, run `, command) : "",
  ];
}

function entries(key, list) {
  return definitions(list.map(([place, text]) => [
    [LETTERS[key], element("sub", {}, place.join(","))],
    [element("span", { className: "formula" }, typeset(text)), copyButton(text)],
  ]));
}

function typeset(text) {
  return text.replaceAll("-", "−").split(/(t\d+|\*\*\d+)/).map((part, n) => {
    if (n % 2 === 0) return part.replace(/(?<=\d)\*/g, " ").replaceAll("*", "");
    if (part.startsWith("*")) return element("sup", {}, part.slice(2));
    return element("i", {}, "τ", element("sub", {}, part.slice(1)));
  }).reduce((whole, part) => (whole.append(part), whole), new DocumentFragment());
}

function copyButton(text) {
  const button = element("button", { title: "As text that SymPy parses" }, "copy");
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "copied";
    } catch {
      button.replaceWith(element("textarea", { value: text, readOnly: true }));
    }
  };
  return button;
}

function integrals(list) {
  if (!list.length) return note("None. ", element("code", {}, "catalogue integrate"), " adds them.");
  return [
    note("Euclidean, with 1/(k² + m²)", element("sup", {}, "a"), " for an edge and e",
      element("sup", {}, "εγ"), " d", element("sup", {}, "d"), "k/π", element("sup", {}, "d/2"),
      " for a loop. Each has its own numbering, and its largest m² or p² is 1."),
    ...list.map((integral) => definitions([
      ["d", `${integral.dim} − 2ε`],
      ["Edges", element("code", {}, edgeList(integral.edges))],
      ["Masses squared", integral.masses_squared.join(", ")],
      ["Powers", integral.powers.join(", ")],
      ...integral.products.map(([u, v, product]) => [`p[${u}]·p[${v}]`, String(product)]),
      ...integral.laurent.map(([power, ...coefficient]) =>
        [["ε", element("sup", {}, String(power).replace("-", "−"))], value(...coefficient)]),
      ["Method", integral.method],
      ...(integral.source ? [["Source", integral.source]] : []),
    ])),
  ];
}

function value(exact, decimal) {
  const form = element("code", {}, exact);
  return exact === null || exact === decimal ? decimal : [decimal, " = ", form];
}
