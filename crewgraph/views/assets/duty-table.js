// Search and sort the duty table.
(() => {
  const table = document.getElementById("duty-table");
  if (!table) return;
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const texts = rows.map((row) => `${row.textContent} ${row.dataset.words}`.toLowerCase());
  const search = document.getElementById("duty-search");

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/);
    rows.forEach((row, at) => (row.hidden = !words.every((word) => texts[at].includes(word))));
    const shown = rows.filter((row) => !row.hidden).length;
    document.getElementById("duty-count").textContent = `${shown} of ${rows.length}`;
  }

  const collator = new Intl.Collator(undefined, { numeric: true });
  function compare(a, b) {
    if ("value" in a.dataset) return a.dataset.value - b.dataset.value;
    return collator.compare(a.textContent, b.textContent);
  }

  table.tHead.addEventListener("click", (event) => {
    const head = event.target.closest("th");
    if (!head) return;
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...rows].sort((a, b) => sign * compare(a.cells[head.cellIndex], b.cells[head.cellIndex])));
  });
  search.addEventListener("input", filter);
  filter();
})();
