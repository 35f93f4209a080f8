// The data that every generated case sees, in the format of the conformance cases.
const person = (name, dept, age, pay, extra) => ({ name, dept, age, pay, ...extra });

export const data = {
  n: 42,
  neg: -7,
  zero: 0,
  million: 1234567,
  x: 1234.5,
  third: 0.3333,
  yes: true,
  no: false,
  nil: null,
  who: 'Ada',
  blank: '',
  phrase: 'the quick  brown fox_jumps',
  mixed: 'hELLo wORLD 2nd',
  accents: 'Élan ßig ΟΔΟΣ ǆ',
  astral: 'a😀b𝒳c',
  html: '<a href="x?a=1&b">it\'s</a>',
  lines: 'one\ntwo\r\n\tthree\n',
  digits: '1234567.891',
  nums: [3, 1, 2, 1],
  ten: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
  nothing: [],
  words: ['pear', 'Apple', 'fig', 'Date', 'fig'],
  grid: [
    [1, 2],
    [3, 4],
  ],
  stock: { pear: 4, apple: 9, fig: 0 },
  user: { name: 'Bo', age: 31, tags: ['x', 'y'] },
  staff: [
    person('Mia', 'ops', 30, 10.5, { rank: 2 }),
    person('al', 'dev', 45, 99.25, { rank: null }),
    person('Zoe', 'ops', 22, 7.75, { rank: 1 }),
    person('bob', 'dev', 30, 12.125, { rank: 2 }),
    person('Kim', 'hr', 38, 0.5, { rank: 4 }),
    person('eve', 'hr', 51, 64.5, { rank: 7 }),
    person('Ty', 'ops', 19, 3.25, { rank: 3 }),
  ],
  when: { $date: '2000-08-01T20:34:56Z' },
  leap: { $date: '2024-02-29T00:05:09Z' },
  greet: { $fn: 'hi <you>' },
  count: { $fn: 3 },
  boom: { $throw: ['ValueError', 'bad value'] },
  QUERY_STRING: 'a=1&from=3&b=x',
  from: 3,
};

export const templates = {
  hello: 'Hello <dtml-var who>',
  give: '<dtml-return "[n, who]">',
};
