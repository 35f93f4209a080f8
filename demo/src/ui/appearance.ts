// Light or dark: as the system has it, until the visitor chooses.
import { byId } from './dom.js';

const KEY = 'dtml-playground:theme';

export function setUpAppearance(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const toggle = byId('theme');
  let chosen: string | null = null;
  const isDark = () => (chosen ? chosen === 'dark' : system.matches);
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
    toggle.ariaPressed = String(isDark());
  };
  // Where the browser forbids storage, the choice lasts for this visit.
  try {
    chosen = localStorage.getItem(KEY);
  } catch {}
  toggle.onclick = () => {
    chosen = isDark() ? 'light' : 'dark';
    apply();
    try {
      localStorage.setItem(KEY, chosen);
    } catch {}
  };
  system.onchange = apply;
  apply();
}
