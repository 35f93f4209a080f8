// A mail host over the `send_email` binding of Cloudflare Workers.

import type { MailHost, MailMessage } from 'dtml';
import { checkMessage, failure } from './error.js';

/** What is used of a `send_email` binding. */
export interface EmailBinding {
  send(message: never): Promise<unknown>;
}

export interface BindingHost extends MailHost {
  send(message: MailMessage): Promise<void>;
}

/** What is used of the module `cloudflare:email`. */
export interface EmailModule {
  EmailMessage: new (from: string, to: string, raw: string) => unknown;
}

export function overBinding(binding: EmailBinding, load: () => Promise<EmailModule>): BindingHost {
  if (typeof binding?.send !== 'function') {
    throw new TypeError('emailBinding() needs a send_email binding, such as env.EMAIL');
  }
  return {
    async send(message) {
      checkMessage(message);
      const { EmailMessage } = await load();
      const { from, to, raw } = message;
      const [rejected, causes]: [string[], unknown[]] = [[], []];
      // The binding takes a raw message for one recipient at a time.
      for (const recipient of to) {
        try {
          await binding.send(new EmailMessage(from, recipient, raw) as never);
        } catch (cause) {
          rejected.push(recipient);
          causes.push(cause);
        }
      }
      if (rejected.length > 0) throw failure(message, rejected, causes[0]);
    },
  };
}
