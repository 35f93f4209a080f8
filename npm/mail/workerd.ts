// `dtml/mail` on Workers, where a bundle must not take in nodemailer and Node's modules.

import { type BindingHost, type EmailBinding, overBinding } from './binding.js';

export { MailError } from './error.js';

export function emailBinding(binding: EmailBinding): BindingHost {
  return overBinding(binding, async () => {
    try {
      // @ts-expect-error: only workerd has this module
      return await import('cloudflare:email');
    } catch (cause) {
      throw new Error('emailBinding() works only on Cloudflare Workers', { cause });
    }
  });
}

export function smtp(): never {
  throw new TypeError('smtp() is for Node; on Workers use emailBinding()');
}
