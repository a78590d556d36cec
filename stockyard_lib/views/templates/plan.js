// The report's time slider and move list. Names only ever enter the page as text, or as
// markup that Python has escaped.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

byId("when").addEventListener("input", (event) => {
  const now = Number(event.target.value);
  const present = data.tiles.filter(([first, stop]) => first <= now && now < stop);
  document.querySelector("#yard .tiles").innerHTML = present.map((tile) => tile[2]).join("");
  document.querySelector("#yard figcaption").textContent = data.times[now];
});

let first = 0;
let found = data.trips;
function showTrips(start = first, count = data.page) {
  const page = found.slice(start, start + count);
  byId("trips").replaceChildren();
  for (const trip of page) {
    const row = byId("trips").insertRow();
    row.className = trip[6] ? "extra" : "";
    for (const value of trip) row.insertCell().textContent = value;
  }
  const [from, to, all] = [start + 1, start + page.length, found.length].map((n) => n.toLocaleString("en"));
  byId("range").textContent = page.length ? `Trips ${from} to ${to} of ${all}.` : "No trips match.";
  byId("earlier").disabled = first === 0;
  byId("later").disabled = first + data.page >= found.length;
}
byId("find").addEventListener("input", (event) => {
  const text = event.target.value.trim().toLowerCase();
  found = data.trips.filter((trip) => [0, 1, 6].some((i) => trip[i].toLowerCase().includes(text)));
  first = 0;
  showTrips();
});
for (const [id, pages] of [["earlier", -1], ["later", 1]]) {
  byId(id).addEventListener("click", () => {
    first += pages * data.page;
    showTrips();
  });
}
// On paper there are no buttons, so print the whole list unless it would fill a book.
addEventListener("beforeprint", () => showTrips(found.length > 2000 ? first : 0, 2000));
addEventListener("afterprint", () => showTrips());
showTrips();
