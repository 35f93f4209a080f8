// Who may edit: anyone on a local run, and else `editor` with the secret EDITOR_PASSWORD.

const digest = (text) => crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));

export async function authorize(request, { ANYONE_MAY_EDIT, EDITOR_PASSWORD }) {
  if (ANYONE_MAY_EDIT === 'yes') return true;
  if (!EDITOR_PASSWORD) return false;
  const login = new TextEncoder().encode(`editor:${EDITOR_PASSWORD}`);
  const expected = await digest(`Basic ${btoa(String.fromCharCode(...login))}`);
  const given = await digest(request.headers.get('authorization') ?? '');
  if (crypto.subtle.timingSafeEqual(given, expected)) return true;
  const headers = { 'www-authenticate': 'Basic realm="Editors", charset="UTF-8"' };
  return new Response('Sign in as editor to make changes.', { status: 401, headers });
}
