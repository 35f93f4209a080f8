// `dtml/mail`: mail hosts for the `sendmail` tag. Workers get workerd.ts instead.

import { type BindingHost, type EmailBinding, overBinding } from './binding.js';

export type { MailHost, MailMessage } from 'dtml';
export { MailError } from './error.js';
export { type SmtpHost, type SmtpOptions, smtp } from './smtp.js';
export type { BindingHost, EmailBinding };

/** A mail host for a Worker's `send_email` binding, such as `env.EMAIL`. */
export function emailBinding(binding: EmailBinding): BindingHost {
  // As a variable, the name is not resolved by bundlers for other platforms.
  const name = 'cloudflare:email';
  return overBinding(binding, () => import(/* webpackIgnore: true */ /* @vite-ignore */ name));
}
