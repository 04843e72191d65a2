// A browser prints the page as it stands, and gives charts no time to follow the paper's width. So they are drawn first.

/** As in print.css. */
const ON_PAPER = 'for-paper';

export function isOnPaper(): boolean {
  return document.documentElement.classList.contains(ON_PAPER);
}

/** Calls `draw` just before the page is printed and again afterwards, for as long as `node` is in the page. */
export function onPaper(node: HTMLElement, draw: () => void): void {
  node.dataset.followsPaper = '';
  node.addEventListener(ON_PAPER, draw);
}

export function followPrinting(): void {
  let opened: HTMLDetailsElement[] = [];
  const turn = (toPaper: boolean): void => {
    if (toPaper === isOnPaper()) return;
    document.documentElement.classList.toggle(ON_PAPER, toPaper);
    if (toPaper) opened = [...document.querySelectorAll<HTMLDetailsElement>('details:not([open])')];
    for (const details of opened) details.open = toPaper;
    for (const node of document.querySelectorAll('[data-follows-paper]')) node.dispatchEvent(new Event(ON_PAPER));
  };
  window.addEventListener('beforeprint', () => turn(true));
  window.addEventListener('afterprint', () => turn(false));
}
