// The address says what is shown: #111%7C%7C is a topology, and #loops=3&1pi=on the gallery.
"use strict";

async function route() {
  const hash = location.hash;
  const name = hash.slice(1).replace(/%7C/gi, "|");
  const topology = atlas.byName.get(name);
  const [list, single] = ["gallery", "view"].map((id) => document.getElementById(id));
  const isName = name !== "" && !name.includes("=");
  const data = topology && await atlas.load(`${atlas.folder(topology)}/${topology.number}`);
  if (hash !== location.hash) return;

  complain(isName && !topology ? `${name} is not a name in this atlas.` : "");
  if (!list.hidden) gallery.scroll = window.scrollY;
  list.hidden = Boolean(topology);
  single.hidden = !topology;
  document.title = `${topology ? `${name} · ` : ""}Atlas of vacuum topologies`;
  single.replaceChildren(...(topology ? view(topology, data) : []));
  if (topology) window.scrollTo(0, 0);
  else gallery.open(new URLSearchParams(isName ? "" : hash.slice(1)));
}

atlas.load("index").then(({ batch, topologies }) => {
  Object.assign(atlas, { batch, topologies });
  topologies.forEach((topology, number) => {
    topology.number = number;
    atlas.byName.set(topology.name, topology);
  });
  history.scrollRestoration = "manual";
  gallery.start();
  window.onhashchange = route;
  route();
});
