/** Scrolls a sidebar that is taller than the window to the page being read. */
export function showCurrentPage(sidebar: HTMLElement): void {
  const top = sidebar.querySelector<HTMLElement>("[aria-current]")?.offsetTop ?? 0;
  if (top > sidebar.clientHeight * 0.75) sidebar.scrollTop = top - sidebar.clientHeight / 2;
}
