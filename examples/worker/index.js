import { compile } from 'dtml';

const page = compile(`<h1>Hello, <dtml-var name missing=stranger>!</h1>
<dtml-in notes><p><dtml-var sequence-item></p></dtml-in>`);

export default {
  fetch(request, env) {
    const mapping = new URL(request.url).searchParams;
    // The heading is on its way while KV is still answering.
    const body = page.stream({ notes: env.NOTES.get('notes', 'json') }, { mapping });
    return new Response(body, { headers: { 'content-type': 'text/html; charset=utf-8' } });
  },
};
