// Catches the TemplateError that a test expects.
import assert from 'node:assert/strict';
import { TemplateError } from 'dtml';

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    assert.ok(error instanceof TemplateError, error);
    return error;
  }
  assert.fail('nothing was thrown');
}

export async function rejectionOf(promise) {
  const error = await promise.then(
    () => assert.fail('nothing was thrown'),
    (reason) => reason,
  );
  assert.ok(error instanceof TemplateError, error);
  return error;
}
