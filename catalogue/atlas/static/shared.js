// Loading data, and building elements. Text from the data is never parsed as HTML.
"use strict";

const atlas = {
  topologies: [],
  byName: new Map(),
  batch: 0,
  loading: new Map(),
  waiting: new Map(),

  load(name) {
    if (!this.loading.has(name)) {
      this.loading.set(name, new Promise((resolve) => {
        this.waiting.set(name, resolve);
        const script = element("script", { src: `atlas/${name}.js` });
        script.onload = () => script.remove();
        script.onerror = () => complain(`atlas/${name}.js is missing. Copy the whole folder.`);
        document.head.append(script);
      }));
    }
    return this.loading.get(name);
  },

  receive(name, value) {
    this.waiting.get(name)(value);
  },

  folder(topology) {
    return Math.floor(topology.number / this.batch);
  },
};

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat());
  return node;
}

function complain(message) {
  Object.assign(document.getElementById("problem"), { textContent: message, hidden: !message });
}

function picture(svg) {
  return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
}

function counted(number, one, many = `${one}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

function symmetryFactor(topology) {
  return topology.automorphisms === "1" ? "1" : `1/${topology.automorphisms}`;
}

function card(topology) {
  const frame = element("span", { className: "thumbnail" });
  atlas.load(`${atlas.folder(topology)}/thumbnails`).then((thumbnails) => {
    frame.append(picture(thumbnails[topology.number % atlas.batch]));
  });
  return element(
    "a",
    { className: "card", href: `#${encodeURIComponent(topology.name)}` },
    frame,
    element("code", {}, topology.name),
    element("small", {}, symmetryFactor(topology), topology.integrals ? " · ∫" : ""),
  );
}
