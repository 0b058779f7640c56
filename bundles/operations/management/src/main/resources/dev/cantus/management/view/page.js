"use strict";
// What the console and the report share. Text from the bus only ever becomes a text node, never markup.

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function time(us) {
  if (us == null) return "–";
  const [scale, unit] = Math.abs(us) >= 1e6 ? [1e6, "s"] : Math.abs(us) >= 1e3 ? [1e3, "ms"] : [1, "µs"];
  return `${Number((us / scale).toPrecision(3))} ${unit}`;
}

const percent = (share) => (share == null ? "–" : `${(100 * share).toFixed(1)}%`);
const count = (number) => (number == null ? "–" : number.toLocaleString("en"));
const flagged = (text, bad) => element("span", bad ? "bad" : "", text);

function describeBus(bus) {
  const rate = (bits) => (bits >= 1e6 ? `${bits / 1e6} Mbit/s` : `${bits / 1e3} kbit/s`);
  const wire = bus.data_bitrate ? `CAN FD at ${rate(bus.bitrate)} and ${rate(bus.data_bitrate)}` : `CAN at ${rate(bus.bitrate)}`;
  return `${wire}, ${bus.timing} timing`;
}

/** Fills a table. Each column is a title, a class, and a function from a row to its cell. */
function fillTable(table, columns, rows, whenEmpty = "None") {
  if (rows.length === 0) {
    table.replaceChildren(element("tr", "", element("td", "quiet text", whenEmpty)));
    return;
  }
  table.replaceChildren(
    element("tr", "", ...columns.map(([title, kind]) => element("th", kind === "number" ? kind : "", title))),
    ...rows.map((row) => element("tr", "", ...columns.map(([, kind, cell]) => element("td", kind, cell(row))))),
  );
}

/** Fills the row of figures. Each is a title, a value and a remark. */
function fillTiles(tiles) {
  byId("tiles").replaceChildren(
    ...tiles.map(([title, value, remark]) =>
      element("div", "card", element("span", "quiet", title), element("b", "", value), element("span", "quiet", remark)),
    ),
  );
}
