// Elements are built from text nodes and never from markup, so users' names stay text.
import { cssColour } from "../cause-styles.ts";

export const byId = <Found extends HTMLElement = HTMLElement>(id: string): Found =>
  document.getElementById(id) as Found;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(onClick: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const made = element("button", "", ...children);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

export function toggle(label: string, on: boolean, onChange: (on: boolean) => void): HTMLButtonElement {
  const set = (pressed: boolean) => {
    made.ariaPressed = String(pressed);
    onChange(pressed);
  };
  const made = button(() => set(made.ariaPressed !== "true"), label);
  set(on);
  return made;
}

export function swatch(colour: number): HTMLElement {
  const made = element("i", "swatch");
  made.style.background = cssColour(colour);
  return made;
}
