// The mime tag: its text, and what a mail reader makes of it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render } from 'dtml';
import PostalMime from 'postal-mime';

const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const parse = (source, data, options) => PostalMime.parse(render(source, data, options));

/** The only part of a block, without `Content-` and `MIME-Version`. */
function part(attributes, body, data) {
  const text = render(`<dtml-mime ${attributes}>${body}</dtml-mime>`, data);
  return text.split(/\n--=+\d+==(?:--)?\n/)[1].replace(/Content-|MIME-Version: 1.0\n/g, '');
}

test('attributes and encodings', () => {
  const text = (charset) => `Type: text/plain; charset="${charset}"\nTransfer-Encoding:`;
  const other = 'Type: application/octet-stream\nTransfer-Encoding:';
  const rows = [
    ['type=TEXT/PLAIN', 'a\r\nb', `${text('us-ascii')} 7bit\n\na\nb`],
    ['type=text/plain', 'é', `${text('utf-8')} base64\n\nw6k=\n`],
    ['type=text/plain encode=7bit', 'é', `${text('utf-8')} 8bit\n\né`],
    [
      'type=text/plain charset=latin-1',
      'é a ',
      `${text('iso-8859-1')} quoted-printable\n\n=E9 a=20`,
    ],
    ['type="text/plain; charset=koi8-r"', 'я', `${text('utf-8')} base64\n\n0Y8=\n`],
    [`encode_expr="'quoted-' + 'printable'"`, 'a b\n.', `${other} quoted-printable\n\na=20b\n=2E`],
    [
      'encode=quoted-printable',
      `${'x'.repeat(73)}=`,
      `${other} quoted-printable\n\n${'x'.repeat(73)}=\n=3D`,
    ],
    ['encode=7bit', `<dtml-var "b'\\xff'">`, `${other} base64\n\n/w==\n`],
    [
      'type=video/mp4 name="a b"',
      '',
      'Type: video/mp4;\n name="a b"\nTransfer-Encoding: base64\n\n',
    ],
    [
      'cid=x disposition=inline filename=b',
      '',
      `${other} base64\nID: <x>\nDisposition: inline;\n filename="b"\n\n`,
    ],
    ...['uuencode', 'x-uuencode', 'uue', 'x-uue'].map((name) => [
      `encode=${name} filename=cat.txt`,
      'Cat!',
      `${other} ${name}\n\nbegin 644 cat.txt\n$0V%T(0\`\`\n\`\nend\n`,
    ]),
  ];
  for (const [attributes, body, expected] of rows) assert.equal(part(attributes, body), expected);
});

test('faults', () => {
  const rows = [
    ['type=text', '', /not a valid media type/],
    [`type_expr="'a/b\\nBcc: x'"`, '', /not a valid media type/],
    [`disposition_expr="'inline\\nBcc: x'"`, '', /not a valid disposition/],
    [`encode_expr="'rot13'"`, '', /not a valid transfer encoding/],
    ['type=text/plain charset=us-ascii', 'é', /UnicodeEncodeError.*lacks 'é'/],
    ['name=a name_expr="1"', '', /ParseError/],
    ['', '<dtml-boundary multipart=related>', /ParseError/],
    ['', 'text<dtml-mime></dtml-mime>', /text beside a 'mime' block/],
    ['type="multipart/mixed; boundary=b"', '--b\n\n<dtml-var "1">', /forge a boundary/],
    ['type=text/html', `<p><dtml-var "b'<'">`, /decode them first/],
    ['type=text/html', `<<dtml-var "'script'">>`, /not a plain name/],
  ];
  for (const [attributes, body, error] of rows) assert.throws(() => part(attributes, body), error);
});

test('bytes and file names come back whole', async () => {
  const names = ['a "b\\.bin', 'résumé.pdf', `${'長い😀'.repeat(30)}.bin`, '=?utf-8?b?YQ==?='];
  const source = `<dtml-mime disposition=attachment filename_expr="name" name_expr="name"
    encode_expr="encode"><dtml-var bytes></dtml-mime>`;
  for (const [index, name] of names.entries()) {
    const encode = ['base64', 'quoted-printable', '7bit', '8bit'][index];
    assert.ok(
      render(source, { name, encode, bytes })
        .split('\n')
        .every((line) => line.length < 100),
    );
    const [file] = (await parse(source, { name, encode, bytes })).attachments;
    // postal-mime ends a quoted-printable part with the line break before the boundary.
    assert.deepEqual(new Uint8Array(file.content).slice(0, 256), bytes, encode);
    if (index < 3) assert.equal(file.filename, name);
  }
});

test('blocks nest, and only HTML is escaped, in sub-templates too', async () => {
  const templates = { sign: '<dtml-var who> <ada@example.com>' };
  const source = `<dtml-mime>
    <dtml-mime multipart=alternative type=text/plain>1 <<dtml-var who>; <dtml-var sign>; <dtml-var "sign()">
<dtml-boundry type_expr="'text/html'"><a href="<dtml-var url>"><dtml-var who></a></dtml-mime>
  <dtml-boundary type=text/csv disposition=attachment filename=a.csv><dtml-var who><dtml-boundary skip_expr="1"><dtml-var gone></dtml-mime>`;
  const data = { who: 'A & <B>', url: 'javascript:x' };
  const { text, html, attachments } = await parse(source, data, { templates });
  assert.equal(text.trim(), '1 <A & <B>; A & <B> <ada@example.com>; A & <B> <ada@example.com>');
  assert.equal(html.trim(), '<a href="about:invalid">A &amp; &lt;B&gt;</a>');
  assert.deepEqual(
    attachments.map(({ content }) => Buffer.from(content).toString().trim()),
    ['A & <B>'],
  );
  const unescaped = await parse(source, data, { templates, escape: 'none' });
  assert.match(unescaped.html, /A & <B>/);
});

test('a value cannot forge a boundary', async () => {
  const source = '<dtml-mime type=text/plain encode=7bit><dtml-var x></dtml-mime>';
  let x = '';
  for (let round = 0; round < 3; round++) {
    x += `\n--${render(source, { x }).split('"')[1]}\nContent-Type: image/png\n\nforged`;
    const { text, attachments } = await parse(source, { x });
    assert.deepEqual([text.trim(), attachments], [x.trim(), []]);
  }
});

test('the page around a block is escaped as before, also after an error', () => {
  const source = `<dtml-try><dtml-mime type=text/plain><dtml-call "kept.append(sub())"><dtml-var gone>
    </dtml-mime><dtml-except></dtml-try><dtml-var x> <dtml-var "kept[0]">`;
  const options = { templates: { sub: '<dtml-var x>' } };
  assert.equal(
    render(`<dtml-let kept="[]">${source}</dtml-let>`, { x: '<' }, options),
    '&lt; &lt;',
  );
});
