// Python's statements in a script: results, errors, and the bounds on hostile sources.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, render } from 'dtml';

const run = (source, data, options) =>
  render('<dtml-var s>', data, { scripts: { s: source }, escape: 'none', ...options });

const RESULTS = [
  ['a = b = []\na.append(1)\nreturn b', '[1]'],
  ['(a, [b, *c]), d = (1, "xyz"), 2\nreturn a, b, c, d', "(1, 'x', ['y', 'z'], 2)"],
  ['a = b = [1]\na += (2,)\na *= 2\nreturn b', '[1, 2, 1, 2]'],
  ['a = b = (1,)\na += (2,)\nreturn a, b', '((1, 2), (1,))'],
  ['a = b = {1}\na |= {2}\na -= {1}\nreturn b', '{2}'],
  ['n = 5\nn <<= 2; n >>= 1; n ^= 3; n &= 13\nreturn n', '9'],
  ['k = [0, 1]\nd = [5, 5]\nd[k.pop()] += 1\nreturn d, k', '([5, 6], [0])'],
  ['d = [1, 2, 3]\nd[:1] += [9]\nreturn d', '[1, 9, 2, 3]'],
  ['a, d = 1, [1, 2, 3, 4]\ndel a, d[::2]\nreturn d', '[2, 4]'],
  ['n = 0\nwhile n < 3:\n  n += 1\nelse:\n  return n', '3'],
  ['while 1:\n  break\nelse:\n  return "else"\nreturn "broke"', 'broke'],
  ['for a in "ab":\n  for b in ():\n    pass\n  else:\n    break\nreturn a', 'a'],
  ['r = []\nfor n in range(5):\n  if n % 2: continue\n  r.append(n)\nreturn r', '[0, 2, 4]'],
  ['if (n := 4) > 3:\n  return n', '4'],
  ['if 0:\n  if 1: return 1\nelse:\n  return 2', '2'],
  ['if 1:\r\n\tx = """a\r\nb"""\r\n\r\n  # note\r\n\treturn x\r\n', 'a\nb'],
  ['\ufeffreturn 1', '1'],
  ['', 'None'],

  [
    'def f(a, /, b=2, *c, d=4, **e):\n  return a, b, c, d, e\nreturn f(1, 3, 5, z=0)',
    "(1, 3, (5,), 4, {'z': 0})",
  ],
  ['def f(): return g()\ndef g(): return n\nn = 7\nreturn f()', '7'],
  ['def make(n):\n  return lambda: n\nreturn [f() for f in [make(1), make(2)]]', '[1, 2]'],
  ['def f(seen=[]):\n  seen.append(1)\n  return len(seen)\nreturn f(), f()', '(1, 2)'],
  ['def f(a: int = 1) -> int: return a\nreturn f()', '1'],
  ['def twice(f): return lambda: f() * 2\n@twice\n@twice\ndef g(): return 1\nreturn g()', '4'],
  ['global n\nn = 0\ndef bump():\n  global n\n  n += 1\nbump(); bump()\nreturn n', '2'],
  [
    'n = 0\ndef f():\n  n = 5\n  def g():\n    global n\n    n = 9\n  g()\n  return n\nreturn f(), n',
    '(5, 9)',
  ],
  ['return sorted("abc", key=lambda c: -ord(c))', "['c', 'b', 'a']"],

  ['try:\n  {}[1]\nexcept IndexError:\n  return 1\nexcept LookupError:\n  return 2', '2'],
  ['try:\n  pass\nexcept:\n  return 1\nelse:\n  return 2\nfinally:\n  pass', '2'],
  [
    'try:\n  raise KeyError, "k"\nexcept (IndexError, KeyError), e:\n  return repr(e)',
    "KeyError('k')",
  ],
  [
    'try:\n  try: 1 / 0\n  except:\n    try: [][0]\n    except: pass\n    raise\nexcept ZeroDivisionError:\n  return "outer"',
    'outer',
  ],
  [
    'r = []\nfor n in (1, 2, 3):\n  try:\n    try:\n      if n == 1: continue\n      break\n    finally:\n      r.append(n)\n  finally:\n    r.append(-n)\nreturn r',
    '[1, -1, 2, -2]',
  ],
  ['for n in (1, 2):\n  try:\n    1 / 0\n  finally:\n    continue\nreturn n', '2'],
  ['for n in (1, 2):\n  try:\n    return 0\n  finally:\n    break\nreturn n', '1'],
  [
    'r = []\ndef f():\n  for n in (1, 2):\n    try: return n\n    finally: r.append("f")\nreturn f(), r',
    "(1, ['f'])",
  ],

  ['print(1, 2, sep="-", end="!")\nreturn printed', '1-2!'],
  ['print 1,\nprint 2, "a"\nprint 3,\nprint\nprint 4,\nreturn printed', '1 2 a\n3\n4'],
  ['print ("a") * 2, 3\nprint ("%s" % 1).zfill(2)\nreturn printed', 'aa 3\n01\n'],
  ['def f():\n  print("in")\n  return printed\nprint("out")\nreturn f() + printed', 'in\nout\n'],
  ['return printed', ''],
  [
    'print(sequence.sort([2, 1]), context is container, file=None)\nreturn printed',
    '[1, 2] True\n',
  ],
  ['k = {"b": 1, "a": 2}.keys()\nk.sort()\nreturn k', "['a', 'b']"],
];

test('statements give what Python gives', () => {
  for (const [source, expected] of RESULTS) assert.equal(run(source), expected, source);
});

const FAILURES = [
  ['return n\nn = 1', 'UnboundLocalError', 1],
  ['n = 1\ndel n\ndel n', 'UnboundLocalError', 3],
  ['n = 1\ndef f():\n  n += 1\nf()', 'UnboundLocalError', 3],
  ['[n for n in (1,)]\nreturn n', 'NameError', 2],
  ['return _', 'NameError', 1],
  ['a, b = 1, 2, 3', 'ValueError', 1],
  ['\nraise', 'RuntimeError', 2],
  ['raise "text"', 'TypeError', 1],
  ['try:\n  1 / 0\nexcept KeyError:\n  pass', 'ZeroDivisionError', 2],
  ['for n in (1,):\n  try: break\n  except: return "caught"\n1 / 0', 'ZeroDivisionError', 4],
  ['context.rows.append(1)', 'TypeError', 1],
  ['context.rows[0] = 1', 'TypeError', 1],
  ['del context.user["name"]', 'TypeError', 1],
  ['context.user.name = 1', 'TypeError', 1],
  ['rows = context.rows\nrows += [2]\n1 / (len(context.rows) - 1)', 'ZeroDivisionError', 3],
  ['return context.user.constructor', 'AttributeError', 1],
  ['while 1:\n  try: pass\n  except: pass', 'LimitError'],
  ['def f():\n  try: f()\n  except: f()\nf()', 'LimitError'],
  ['while 1: print("x" * 9999)', 'LimitError'],
  ['return context.s()', 'LimitError'],
];

test("errors have Python's type and their line", () => {
  const data = { rows: [1], user: { name: 'Ada' } };
  for (const [source, type, line] of FAILURES) {
    const expected = { type, template: 's', ...(line && { line }) };
    assert.throws(() => run(source, data, { limits: { steps: 200_000 } }), expected, source);
  }
  assert.deepEqual(data, { rows: [1], user: { name: 'Ada' } });
});

const FAULTS = [
  ['x = 1\n  y = 2', 2, /indentation/],
  ['if 1:\n    x = 1\n  y = 2', 3, /indentation/],
  ['if 1:\n\tx = 1\n        y = 2', 3, /indentation/],
  ['##parameters=\n##\nif 1:\nreturn 2', 4, /indented block/],
  ['x = 1\nif x:\n', 2, /indented block/],
  ['x = (1,\n2\n', 1, /never closed/],
  ['try:\n  pass\nx = 1', 1, /'except' or a 'finally'/],
  ['for x in y:\n  def f():\n    break', 3, /outside any loop/],
  ['\nf() = 1', 2, /cannot be assigned/],
  ['printed = 1', 1, /'printed'/],
  ['def _f(): pass', 1, /starts with '_'/],
  ['import os._x', 1, /starts with '_'/],
  ['from math import *', 1, /expected a name/],
  ['class A: pass', 1, /'class' is not available/],
  ['##title=x\n##parameters=a b', 2, /found 'b'/],
  ['##paramters=a', 1, /header line/],
];

test('faults in the source name their line', () => {
  for (const [source, line, message] of FAULTS) {
    const expected = { type: 'ParseError', line, message };
    assert.throws(() => compile(source, { syntax: 'script' }), expected, source);
  }
});

test('deep blocks are refused, and long chains are not', () => {
  const nested = (depth) =>
    Array.from({ length: depth }, (_, n) => `${' '.repeat(n)}if 1:\n`).join('');
  assert.equal(run(`${nested(150)}${' '.repeat(150)}return 1`), '1');
  assert.throws(() => run(nested(1000), {}, { limits: { depth: Infinity } }), /limits\.depth/);
  assert.equal(run(`if 0: pass\n${'elif 0: pass\n'.repeat(5000)}else: return 2`), '2');
});

test('no run of statements makes the engine fail', () => {
  const simple =
    'break|continue|return x|raise|x += 1|del x|x, *y = 1, 2|global x|print x,|import a.b';
  const headers =
    'for x in (1, 2):|while x:|if x:|else:|try:|except:|finally:|def f(x=0):|f()|x = 0';
  const lines = `${simple}|${headers}`.split('|');
  let state = 1;
  const below = (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
  let completed = 0;
  for (let round = 0; round < 3000; round++) {
    let [source, depth] = ['x = 1\n', 0];
    for (let count = round % 8; count >= 0; count--) {
      const line = lines[below(lines.length)];
      source += `${' '.repeat(depth)}${line}\n`;
      depth = line.endsWith(':') ? depth + 1 : below(depth + 1);
    }
    try {
      run(source, {}, { limits: { steps: 2000 } });
      completed++;
    } catch (error) {
      assert.ok(error.line >= 1, `${source}${error.message}`);
    }
  }
  assert.ok(completed > 100);
});
