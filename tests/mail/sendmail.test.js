// What the sendmail tag gives to a mail host.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile } from 'dtml';
import PostalMime from 'postal-mime';

const ENDS = 'mailfrom=me@example.com mailto=you@example.com';
const FROM = 'From: me@example.com\n';

/** Sends a block, and gives the envelope, the parsed message and the names of its own headers. */
async function send(attributes, block, data, options) {
  const sent = [];
  const source = `[<dtml-sendmail mailhost=host ${attributes}>\n${block}</dtml-sendmail>]`;
  const host = { send: async (message) => sent.push(message) };
  assert.equal(await compile(source, options).renderAsync({ ...data, host }), '[]');
  assert.equal(sent.length, 1);
  const parsed = await PostalMime.parse(sent[0].raw);
  const names = parsed.headers
    .map(({ key }) => key)
    .filter((key) => !/^(date|message-id|mime-version|content-.*)$/.test(key));
  return { ...sent[0], parsed, names };
}

test('a whole message', async () => {
  const block = `${FROM}To: Jo <jo@example.com>\nBcc: a@example.com,\n b@example.com, jo@example.com
Cc: <dtml-var cc>\nSubject: Hi\n\nHello <dtml-var who>\n`;
  const { from, to, raw } = await send('', block, { who: '<&>', cc: '' }, { now: new Date(0) });
  assert.deepEqual(
    [from, to],
    ['me@example.com', ['jo@example.com', 'a@example.com', 'b@example.com']],
  );
  assert.deepEqual(raw.replace(/<\d+\.\d+@/, '<ID@').split('\r\n'), [
    'From: me@example.com',
    'To: Jo <jo@example.com>',
    'Subject: Hi',
    'Date: Thu, 01 Jan 1970 00:00:00 +0000',
    'Message-ID: <ID@example.com>',
    'Content-Type: text/plain; charset="us-ascii"',
    'MIME-Version: 1.0',
    'Content-Transfer-Encoding: 7bit',
    '',
    'Hello <&>',
    '',
  ]);
});

test('where the headers end', async () => {
  const rows = [
    [ENDS, 'Dear <dtml-var x>: hi', undefined, 'Dear X: hi'],
    [ENDS, '<dtml-var x>: hi', undefined, 'X: hi'],
    [ENDS, '\nSubject: body', undefined, 'Subject: body'],
    [ENDS, 'Subject: a\nno blank line', 'a', 'no blank line'],
    [ENDS, 'Subject: a\r\n\r\nb\r\n', 'a', 'b'],
    [`${ENDS} subject=wins`, 'Subject: a\nTo: other@example.com\n\nb', 'wins', 'b'],
    ['', `\n  ${FROM}  To: you@example.com\n  Subject: a\n    b\n\nc`, 'a b', 'c'],
    [ENDS, '<dtml-if x>Subject: a\n</dtml-if><dtml-unless x>Cc: x\n</dtml-unless>\n\nb', 'a', 'b'],
    [ENDS, 'Subject: a\n<dtml-mime type=text/plain>b</dtml-mime>\n', 'a', 'b'],
    [ENDS, 'Subject: <dtml-var x>\n\n <dtml-var parts>\n', 'X', 'X'],
  ];
  const templates = { parts: ' <dtml-mime type=text/plain><dtml-var x></dtml-mime>\n' };
  for (const [attributes, block, subject, text] of rows) {
    const { parsed, to } = await send(attributes, block, { x: 'X' }, { templates });
    assert.deepEqual(
      [parsed.subject, parsed.text.trim(), to],
      [subject, text, ['you@example.com']],
      block,
    );
  }
});

test('no insertion adds a header or ends them', async () => {
  const breaks = ['\n', '\r\n', '\r', '\n\n', '\u2028', '\x85', '\0'];
  const values = [...breaks.map((end) => `a${end}Bcc: evil@example.com`), '', '\n'];
  const tags = [
    'x',
    'x raw',
    'x html_quote',
    'sub',
    '"sub()"',
    'own',
    'gone missing="a\nBcc: b@c"',
  ];
  for (const tag of tags) {
    for (const x of values) {
      const block = `X-A: 1<dtml-var ${tag}>\nX-B: 2\n <dtml-var ${tag}>\nX-C: 3\n\nbody`;
      const templates = { sub: '<dtml-var x>', own: x };
      const { names, to, parsed } = await send(ENDS, block, { x }, { templates });
      assert.deepEqual(names, ['x-a', 'x-b', 'x-c', 'to', 'from']);
      assert.deepEqual([to, parsed.text], [['you@example.com'], 'body\n']);
    }
  }
});

test('addresses', async () => {
  const NAMED = '<dtml-var x> <<dtml-var "\'a@b.c\'">>';
  const rows = [
    [
      '<dtml-var x>',
      'a@b.c, "Doe, Jo" <d@e.f>\n',
      [
        ['', 'a@b.c'],
        ['Doe, Jo', 'd@e.f'],
      ],
    ],
    [
      'a@b.c (Al); team: d@e.f;',
      '',
      [
        ['Al', 'a@b.c'],
        ['', 'd@e.f'],
      ],
    ],
    [NAMED, 'evil@x.y, Jo "J" \\', [['evil@x.y, Jo "J" \\', 'a@b.c']]],
    [NAMED, 'Zoë 😀\nBcc: e', [['Zoë 😀 Bcc: e', 'a@b.c']]],
    ['"a, <dtml-var x>, b" <a@b.c>', '" <e@x.y>, "', [['a, " <e@x.y>, ", b', 'a@b.c']]],
    [
      '<dtml-in x><dtml-var sequence-item>, </dtml-in>\n',
      ['a@b.c', 'd@e.f'],
      [
        ['', 'a@b.c'],
        ['', 'd@e.f'],
      ],
    ],
  ];
  for (const [header, x, expected] of rows) {
    const { parsed, to } = await send('', `${FROM}To: ${header}\n\nb`, { x });
    assert.deepEqual(
      parsed.to.map(({ name, address }) => [name, address]),
      expected,
    );
    assert.deepEqual(
      to,
      expected.map(([, address]) => address),
    );
  }
  const hidden = await send('', `${FROM}To: nobody:;\nBCC: a@b.c\n\nb`);
  assert.deepEqual([hidden.to, hidden.names], [['a@b.c'], ['from', 'to']]);
});

test('any subject and body come back as they were, in short ASCII lines', async () => {
  const texts = ['Grüße 😀 '.repeat(20), '=?utf-8?b?YQ==?=', 'x'.repeat(2000), 'word '.repeat(400)];
  for (const x of texts.map((text) => text.trim())) {
    const { raw, parsed } = await send(ENDS, 'Subject: <dtml-var x>\n\n<dtml-var x>\n.\n', { x });
    assert.deepEqual([parsed.subject, parsed.text], [x, `${x}\n.\n`]);
    assert.match(raw, /^([ -~]{0,78}\r\n)+$/);
  }
});

test('a body is escaped if its header says that it is HTML', async () => {
  const block = 'Content-Type: <dtml-var type>\nSubject: <dtml-var x>\n\n<b><dtml-var x></b>';
  const html = (await send(ENDS, block, { x: 'é<', type: 'text/html; charset=utf-8' })).parsed;
  assert.deepEqual([html.subject, html.html.trim()], ['é<', '<b>é&lt;</b>']);
  const { text } = (await send(ENDS, block, { x: 'é<', type: 'text/plain' })).parsed;
  assert.equal(text.trim(), '<b>é<</b>');
});

test('faults send nothing', async () => {
  const to = (x) => ['', `${FROM}To: <dtml-var x>\n\nb`, { x }, /in 'To' is not an address/];
  const rows = [
    ['', 'To: a@b.c\n\nb', {}, /no sender/],
    ['', `${FROM}\nb`, {}, /no recipient/],
    ...['jo', 'a b@c', '"a@b.c', 'a@b.c\\', 'x: a@b.c', 'a@b.c\nBcc: <e@x.y>', '<a@b><c@d>'].map(
      to,
    ),
    ['', `${FROM}To: <<dtml-var x>>\n\nb`, { x: 'a@b.c>, <e@x.y' }, /not an address/],
    [ENDS, 'X-A: 1\n<dtml-var x>\nX-B: 2\n\nb', { x: 'Bcc: e@x.y' }, /name cannot be inserted/],
    [ENDS, 'X-A: 1\nB<dtml-var x>: e@x.y\n\nb', { x: 'cc' }, /name cannot be inserted/],
    [ENDS, 'Content-Type: multipart/mixed; boundary=b\n\n--b\n\n<dtml-var x>', { x: 1 }, /forge/],
    [ENDS, '\ntext <dtml-mime></dtml-mime>', {}, /text beside/],
    [`${ENDS} smtphost=example.com`, '', {}, /either mailhost or smtphost/],
  ];
  for (const [attributes, block, data, error] of rows) {
    await assert.rejects(send(attributes, block, data), error, block);
  }
});

test('a render that cannot wait sends nothing, and a host must have send', async () => {
  const template = compile(`<dtml-sendmail mailhost=host ${ENDS}>x</dtml-sendmail>`);
  const host = { send: () => assert.fail('it was sent') };
  assert.throws(() => template.render({ host }), /use renderAsync/);
  await assert.rejects(template.renderAsync({ host: {} }), /'host' has no method send/);
});
