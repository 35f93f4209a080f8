// What every mail host here refuses, and the error that it fails with.

import type { MailMessage } from 'dtml';

/** A message could not be sent, or not to everyone. A template catches it as `MailError`. */
export class MailError extends Error {
  override readonly name = 'MailError';
  /** The recipients who did not get the message. */
  readonly rejected: readonly string[];

  constructor(message: string, rejected: readonly string[], cause?: unknown) {
    super(message, cause === undefined ? undefined : { cause });
    this.rejected = rejected;
  }
}

/** A template can call `send` by itself, so the message may be anything. */
export function checkMessage(message: MailMessage): void {
  const isAddress = (text: unknown) => typeof text === 'string' && /^[^\s\p{Cc}<>,]+$/u.test(text);
  const { from, to, raw } = message ?? {};
  if (!isAddress(from) || !Array.isArray(to) || to.length === 0 || !to.every(isAddress)) {
    throw new TypeError('send() needs an address in from, and an array of them in to');
  }
  // nodemailer would read a file or a URL that an object names.
  if (typeof raw !== 'string') throw new TypeError('send() needs the message as a string in raw');
}

/** The error for a message that `rejected`, some or all of its recipients, did not get. */
export function failure({ to }: MailMessage, rejected: readonly string[], cause: unknown) {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const others = rejected.length < to.length ? ' (it was sent to the others)' : '';
  const text = `the message was not sent to ${rejected.join(', ')}${others}: ${reason}`;
  return new MailError(text, rejected, cause);
}
