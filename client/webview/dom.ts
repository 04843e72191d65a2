export type Child = Node | string | false | undefined;

/** Makes an element. Strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  children: Child | Child[] = [],
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  fill(node, children);
  return node;
}

/** Replaces what a node holds. */
export function fill(node: Element, children: Child | Child[]): void {
  node.replaceChildren();
  for (const child of [children].flat()) if (child) node.append(child);
}

export function button(label: string, onClick: () => void, kind: 'button' | 'link' = 'button'): HTMLElement {
  const node = element('button', { type: 'button', class: kind }, label);
  node.addEventListener('click', onClick);
  return node;
}

export function section(title: string, children: Child[]): HTMLElement {
  return element('section', { 'aria-label': title }, [element('h2', {}, title), ...children]);
}

export interface Column<Row> {
  title: string;
  /** The class of its cells. */
  kind?: 'number' | 'number answer' | 'wide';
  cell: (row: Row) => Child;
}

export function table<Row>(label: string, rows: readonly Row[], columns: Column<Row>[]): HTMLElement | undefined {
  if (rows.length === 0) return undefined;
  const head = columns.map(({ title, kind = '' }) => element('th', { scope: 'col', class: kind }, title));
  const cells = (row: Row): Child[] => columns.map(({ cell, kind = '' }) => element('td', { class: kind }, cell(row)));
  const body = rows.map((row) => element('tr', {}, cells(row)));
  const parts = [element('thead', {}, element('tr', {}, head)), element('tbody', {}, body)];
  return element('div', { class: 'scroll' }, element('table', { 'aria-label': label }, parts));
}
