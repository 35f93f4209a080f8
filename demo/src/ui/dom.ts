// Small helpers for the page. Text always goes in as text.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export function make<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

export function button(className: string, onclick: () => void, ...children: (Node | string)[]) {
  return make('button', { type: 'button', className, onclick }, ...children);
}

/** Replaces the buttons in `parent`, and keeps the keyboard's focus at the same position. */
export function refill(parent: HTMLElement, children: Node[]): void {
  const buttons = () => [...parent.querySelectorAll('button')];
  const focused = buttons().indexOf(document.activeElement as HTMLButtonElement);
  parent.replaceChildren(...children);
  buttons()[focused]?.focus();
}
