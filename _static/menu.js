// Closes the phone's menu after a tap on a link. The theme leaves it open if the page stays the same.
addEventListener("click", ({ target }) => {
  if (target.closest("a[href]")) target.closest("#pst-primary-sidebar-modal")?.close();
});
