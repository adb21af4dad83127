// A click on a heading sorts its table. What is unknown or blank stays at the end.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const isNumeric = heading.classList.contains("number");
    const collator = new Intl.Collator(undefined, { numeric: true });
    const compare = (left, right) => {
      const [first, second] = [left, right].map((row) => row.cells[heading.cellIndex]);
      if (!isNumeric) return sign * collator.compare(first.textContent, second.textContent);
      const [one, other] = [first, second].map((cell) => Number(cell.dataset.value));
      return isNaN(one) - isNaN(other) || sign * (one - other) || 0;
    };
    for (const row of [...body.rows].sort(compare)) body.append(row);
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
  });
}
