// The gallery. Cards are made as the reader scrolls to them.
"use strict";

const gallery = {
  form: document.getElementById("filters"),
  cards: document.getElementById("cards"),
  more: document.getElementById("more"),
  query: null,
  chosen: [],
  shown: 0,
  scroll: 0,

  start() {
    for (const loops of new Set(atlas.topologies.map((topology) => topology.loops))) {
      this.form.elements.loops.append(element("option", {}, String(loops)));
    }
    this.form.oninput = () => {
      const query = new URLSearchParams([...new FormData(this.form)].filter(([, value]) => value));
      history.replaceState(null, "", `#${query}`);
      this.choose(query);
    };
    this.form.onsubmit = (event) => event.preventDefault();
    this.form.elements.search.onkeydown = (event) => {
      if (event.key === "Enter") this.cards.querySelector("a")?.click();
    };
    this.more.onclick = () => this.extend();
    const inSight = (entries) => entries.at(-1).isIntersecting && this.extend();
    this.observer = new IntersectionObserver(inSight, { rootMargin: "600px" });
  },

  open(query) {
    for (const field of this.form.querySelectorAll("[name]")) {
      if (field.type === "checkbox") field.checked = query.has(field.name);
      else field.value = query.get(field.name) ?? "";
    }
    if (String(query) === this.query) window.scrollTo(0, this.scroll);
    else this.choose(query);
  },

  choose(query) {
    const search = (query.get("search") ?? "").replace(/["'\s]/g, "").toUpperCase();
    const degrees = query.get("degrees")?.match(/\d+/g)?.map(Number);
    this.chosen = atlas.topologies.filter((topology) =>
      topology.name.includes(search)
      && (!query.get("loops") || topology.loops === Number(query.get("loops")))
      && (!query.has("1pi") || topology.one_pi)
      && (!query.has("no-self-loops") || !topology.self_loops)
      && (!query.has("nonseparable") || topology.nonseparable)
      && (!query.has("planar") || topology.planar)
      && (!query.has("integrals") || topology.integrals)
      && (!degrees || topology.degrees.every((degree) => degrees.includes(degree))));
    this.query = String(query);
    this.shown = 0;
    this.cards.replaceChildren();
    document.getElementById("home").href = `#${query}`;
    document.getElementById("count").value = counted(this.chosen.length, "topology", "topologies");
    window.scrollTo(0, 0);
    this.extend();
  },

  extend() {
    for (const topology of this.chosen.slice(this.shown, this.shown + atlas.batch)) {
      if (topology.loops !== this.chosen[this.shown - 1]?.loops) {
        const size = this.chosen.filter((other) => other.loops === topology.loops).length;
        const note = element("small", {}, counted(size, "topology", "topologies"));
        const title = element("h2", {}, counted(topology.loops, "loop"), " ", note);
        this.cards.append(element("div", {}, title, element("div", { className: "cards" })));
      }
      this.cards.lastChild.lastChild.append(card(topology));
      this.shown += 1;
    }
    this.more.hidden = this.shown === this.chosen.length;
    // Observing anew reports again, in case the end is still in sight.
    this.observer.unobserve(this.more);
    this.observer.observe(this.more);
  },
};
