// The message that floats over the page.
import { button, byId, make } from './dom.js';

const SECONDS_SHOWN = 5;

interface NoticeOptions {
  isError?: boolean;
  action?: { label: string; run: () => void };
}

let timer: ReturnType<typeof setTimeout> | undefined;

export function dismissNotice(): void {
  clearTimeout(timer);
  byId('notice').replaceChildren();
}

/** An error, or a notice with an action, stays until it is dismissed. */
export function notify(text: string, { isError, action }: NoticeOptions = {}): void {
  dismissNotice();
  const box = make('div', { className: isError ? 'notice error' : 'notice' }, make('p', {}, text));
  if (action) {
    const act = () => {
      dismissNotice();
      action.run();
    };
    box.append(button('button', act, action.label));
  }
  if (isError || action) box.append(button('button', dismissNotice, 'Dismiss'));
  else timer = setTimeout(dismissNotice, SECONDS_SHOWN * 1000);
  byId('notice').append(box);
}
