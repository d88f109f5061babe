// Lets the keyboard reach whatever scrolls sideways. The theme does this only once the page has
// stopped changing, which it does not while a widget plays.
addEventListener("DOMContentLoaded", () => {
  const watcher = new ResizeObserver((entries) => {
    for (const { target } of entries)
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  });
  document
    .querySelectorAll("pre, .cell_output > .output, .pst-scrollable-table-container")
    .forEach((el) => watcher.observe(el));
});
