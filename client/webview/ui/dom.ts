import { onPaper } from './paper.js';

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

export function button(label: Child | Child[], onClick: () => void, kind: string = 'button'): HTMLButtonElement {
  const node = element('button', { type: 'button', class: kind }, label);
  node.addEventListener('click', onClick);
  return node;
}

export function note(text: string): HTMLElement {
  return element('p', { class: 'note' }, text);
}

/** `tools` stand beside the heading. */
export function section(title: string, children: Child[], tools: Child[] = []): HTMLElement {
  const heading = element('div', { class: 'heading' }, [element('h2', {}, title), ...tools]);
  return element('section', { 'aria-label': title }, [heading, ...children]);
}

/** A row of buttons of which one is pressed. There is none where there is no choice. */
export function choice<Value extends string>(
  label: string,
  values: readonly Value[],
  picked: Value,
  onPick: (value: Value) => void,
): HTMLElement | undefined {
  if (values.length < 2) return undefined;
  const press = (pressed: Value): void =>
    buttons.forEach((node, index) => node.setAttribute('aria-pressed', `${values[index] === pressed}`));
  const buttons = values.map((value) =>
    button(
      value,
      () => {
        press(value);
        onPick(value);
      },
      'option',
    ),
  );
  press(picked);
  return element('div', { class: 'choice', role: 'group', 'aria-label': label }, buttons);
}

/** Calls `draw` once a box is laid out, and again when its width changes, for as long as it is in the page. */
export function onWidth(box: HTMLElement, draw: (width: number) => void): void {
  let drawnWidth = 0;
  const fit = (): void => {
    const width = box.clientWidth;
    if (width > 0 && width !== drawnWidth) draw((drawnWidth = width));
  };
  const observer = new ResizeObserver(() => (box.isConnected ? fit() : observer.disconnect()));
  onPaper(box, fit);
  observer.observe(box);
}
