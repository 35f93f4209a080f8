// Answers a request that has failed, through `standard_error_message` if the site has one.
import { TemplateError } from 'dtml';
import { htmlQuote } from '../runtime/quote.js';
import { respond } from './body.js';
import { STATUS_BY_ERROR } from './errors.js';

/** The names that an error page gets. */
export interface Failure {
  error_status: number;
  error_type: string;
  error_value: string;
  error_message: string;
  /** The place, the source line and the calls that led there; empty outside development. */
  error_tb: string;
}

/** A message may quote a source, a path or a secret, so only those meant for visitors are shown. */
export function describeFailure(error: unknown, development: boolean): Failure {
  const { name = 'Error', message = String(error), stack = '' } = Object(error) as Partial<Error>;
  const isOurs = error instanceof TemplateError;
  const type = isOurs ? error.type : String(name);
  const status = STATUS_BY_ERROR.get(type) ?? 500;
  const isShown = development || status < 500;
  const detail = isOurs ? error.detail : String(message);
  const value = isShown ? detail : 'The site could not answer this request.';
  return {
    error_status: status,
    error_type: isShown ? type : 'InternalError',
    error_value: value,
    error_message: value,
    error_tb: development ? String(isOurs ? message : stack) : '',
  };
}

export function plainErrorPage(failure: Failure, headers?: Headers): Response {
  const heading = `${failure.error_status} ${htmlQuote(failure.error_type)}`;
  const trace = failure.error_tb && `<pre>${htmlQuote(failure.error_tb)}</pre>\n`;
  const page = `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width">
<title>${heading}</title>
<h1>${heading}</h1>
<p>${htmlQuote(failure.error_value)}</p>
${trace}`;
  return respond(page, 'text/html; charset=utf-8', failure.error_status, headers);
}

/** Of what a failed run has set, the headers that explain a failure. The rest go with its writes. */
export function failureHeaders(status: number, set: Headers | undefined): Headers {
  const headers = new Headers(status === 405 ? { allow: 'POST' } : {});
  for (const name of ['www-authenticate', 'allow', 'retry-after']) {
    const value = set?.get(name);
    if (value) headers.set(name, value);
  }
  return headers;
}
