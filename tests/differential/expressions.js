// A grammar of Python expressions. It keeps away from what docs/zope.md lists as deliberate.
import { choices } from './grammar.js';

const pick = (random, list) => list[Math.floor(random() * list.length)];
const sometimes = (random, chance, list) => (random() < chance ? pick(random, list) : '');
const typed = (leaves, nodes) => ({ leaves, nodes, mistakes: 0.02 });

function formatSpec(random) {
  return [
    sometimes(random, 0.3, ['<', '>', '^', '=', '*<', '0>', '0=', 'é^']),
    sometimes(random, 0.2, ['+', '-', ' ']),
    sometimes(random, 0.05, ['z']),
    sometimes(random, 0.15, ['#']),
    sometimes(random, 0.2, ['0']),
    sometimes(random, 0.5, [1, 4, 7, 8, 12, 21]),
    sometimes(random, 0.2, [',', '_']),
    sometimes(random, 0.4, ['.0', '.1', '.2', '.3', '.8', '.17', '.25']),
    sometimes(random, 0.7, [...'bdeEfffFgGnosxX%']),
  ].join('');
}

const percentFlags = (random) =>
  sometimes(random, 0.4, ['-', '+', ' ', '#', '0', '-0', '+0', '#0', '+ ']) +
  sometimes(random, 0.5, [1, 5, 9, 14]) +
  sometimes(random, 0.4, ['.', '.0', '.2', '.5', '.20']);

function anyFloat(random) {
  const digits = (random() * 10).toFixed(1 + Math.floor(random() * 16));
  const reach = pick(random, [1, 1, 6, 25, 300]);
  return `${digits}e${Math.round((random() * 2 - 1) * reach)}`;
}

function anyText(random) {
  const alphabet = pick(random, [
    'ab ',
    'aB1_ -',
    'éßΣσİǅ²٣一 a',
    '01_ .e-x',
    '{}0:!r.[]',
    '%sd(a)5',
  ]);
  const length = Math.floor(random() * 7);
  return `'${Array.from({ length }, () => pick(random, [...alphabet])).join('')}'`;
}

export const expressions = {
  spec: formatSpec,
  flags: percentFlags,
  anyFloat,
  anyText,
  anyBig: (random) =>
    BigInt(Math.floor(random() * 2 ** 50)) ** BigInt(1 + Math.floor(random() * 4)),
  small: choices`0; 1; 1; 2; 2; 3; 4; 5; 8; 11; (-1); (-2); (-5); True`,
  bound: choices`$small; $small; $small; None; 100; -100`,
  slice: choices`$bound:$bound; :$bound; $bound:; $bound:$bound:$small; ::$small`,
  order: choices`<; <=; >; >=; ==; !=`,
  any: choices`$int; $int; $float; $str; $str; $list; $tuple; $dict; $bool; None`,
  number: choices`$int; $float`,
  sequence: choices`$ints; $strs; $str; $tuple; $dict`,
  list: choices`$ints; $strs; [$any, $any]; grid; nothing`,
  needle: choices`'a'; 'o'; ''; ' '; 'ab'; 'b'; '😀'; 'quick'; 'e'; '1'`,
  key: choices`'pear'; 'a'; 'name'; 1; 1.0; True; None; (1, 2)`,

  int: typed(
    choices`$small; $small; n; neg; zero; million; 255; $anyBig; (-$anyBig); 9007199254740993;
      9223372036854775807; (-9223372036854775808); 4294967296; 18446744073709551616`,
    choices`$int + $int; $int - $int; $int * $int; $int // $int; $int % $int; $int & $int;
      $int | $int; $int ^ $int; $int << $small * 9; $int >> $small * 9; $int ** abs($small); -$int;
      ~$int; +$bool; abs($int); int($float); int($str); int($anyText); int($anyText, 16);
      int($anyText, 0); int(str($int)); int(hex($int), 0); round($float); round($int, $small);
      len($sequence); sum($ints); min($ints); max($int, $int); max($ints, key=lambda v: -v);
      min($ints, default=$int); $ints[$small]; ord($str[$small]); hash(+$number); hash((+$int, $anyFloat));
      pow($int, $small, $int); $str.find($needle); $str.rfind($needle, $bound, $bound);
      $str.index($needle, $bound); $str.rindex($needle); $str.count($needle, $bound, $bound);
      $ints.count($small); $ints.index($small); $ints.index($small, $small, $small);
      math.floor($number); math.ceil($number); math.trunc($float); math.gcd($int, $int);
      math.lcm($int, $int, $small); math.isqrt($int); math.factorial($small); math.comb($int, $small);
      math.perm(n, $small); math.prod($ints); reduce(lambda a, b: a * 3 - b, $ints);
      $int if $any else $int; $bytes.find($bytes); $bytes[$small]; len(range($small, n, $small));
      range($small, n, 3)[$small]; len(set($ints) $setOp set($ints)); hasattr($str, 'upper')`,
  ),
  setOp: choices`|; &; -; ^`,

  float: typed(
    choices`x; third; 0.0; (-0.0); 0.5; 1.5; 2.5; (-2.5); 0.1; 2.675; 1e16; 1e22; 1e-7; 5e-324; 1e308;
      float('inf'); float('-inf'); $anyFloat; $anyFloat; $anyFloat; (-$anyFloat)`,
    choices`$float + $number; $number - $float; $float * $number; $number / $number; $int / $int;
      $float // $number; $number % $float; abs($float) ** $small; abs($number) ** 0.5;
      abs($float) ** $float; $int ** -2; -$float; float($int); float($anyText); float(repr($float));
      round($float, $small); round($float, 20); math.sqrt($number); math.fabs($number);
      math.fmod($number, $number); math.pow($number, $number); math.exp($float); math.log($number);
      math.log($number, $small); math.hypot($number, $number); math.ldexp($float, $small * 200);
      math.copysign($number, $number); math.degrees($float); math.radians($float); math.ulp($float);
      math.remainder($float, $number); math.nextafter($float, $float); math.fsum([$float, $float, x]);
      float('%.11g' % math.$inexact($number)); float('%.11g' % math.atan2($float, $float));
      sum([$float, $float]); max($float, $number)`,
  ),
  inexact: choices`sin; cos; tan; asin; acos; atan; sinh; cosh; tanh; asinh; acosh; atanh; log2; log10;
    log1p; expm1; exp2; cbrt`,

  str: typed(
    choices`who; blank; phrase; mixed; accents; astral; html; lines; digits; $anyText; $anyText;
      $anyText; ' 12 '; '-42'; 'a,b,,c'; '\x00\x1f\x7f\xa0\u2028'`,
    choices`$str + $str; $str * $small; $str[$small]; $str[$slice]; str($any); repr($any); chr(n + $small);
      hex($int); oct($int); $str.$recase(); $str.$recase(); $str.$strip(); $str.$strip($anyText);
      $str.replace($needle, $needle); $str.replace($needle, $str, $small); $str.join($strs);
      $str.$justify($small * 3); $str.$justify($small * 3, '*'); $str.zfill($small * 2);
      $str.expandtabs($small); $str.removeprefix($needle); $str.removesuffix($needle);
      $str.translate({97: 'X', 98: None, 32: 95}); $str.translate(''.maketrans('ab', $anyText, 'o'));
      '%$flags~s' % ($any,); '%$flags~r|%a' % ($any, $str); '%$flags~d' % $number; '%$flags~x' % $int;
      '%$flags~o|%$flags~X' % ($int, $int); '%$flags~f' % $number; '%$flags~e' % $float;
      '%$flags~g' % $float; '%$flags~G|%c' % ($float, who[0]); '%*.*f' % ($small, $small, $float);
      '%(pear)$flags~s' % $dict; $anyText % $any; '{:$spec}'.format($int); '{:$spec}'.format($float);
      '{:$spec}'.format($float); '{0:$spec}'.format($str); '{!r:>{}}'.format($any, $small);
      '{a[0]}{b.name}'.format(a=$sequence, b=user); $anyText.format($small, $str);
      '{pear}'.format_map($dict); f'{n:$spec}|{x:$spec}'; f'{who!r:$spec}'; string.capwords(str($str));
      string.capwords(str($str), $needle); max($strs); $strs[$small]; $str or $str;
      $bytes.decode($encoding, $errors); $bytes.hex(); repr($bytes); test($any, $str, $any, $str)`,
  ),
  recase: choices`lower; upper; title; capitalize; swapcase; casefold`,
  strip: choices`strip; lstrip; rstrip`,
  justify: choices`center; ljust; rjust`,
  encoding: choices`'utf-8'; 'ascii'; 'latin-1'; 'UTF8'`,
  errors: choices`'strict'; 'ignore'; 'replace'`,

  bytes: {
    leaves: choices`b''; b'a'; b'Ab c'; b' \xff\x00\x1c\n'; b'\xc3\xa9\xe2\x82'`,
    nodes: choices`$str.encode($encoding, $errors); ($bytes + $bytes); ($bytes * $small);
      $bytes[$slice]; $bytes.upper(); $bytes.title(); $bytes.$strip(); $bytes.replace($bytes, $bytes);
      $bytes.join($bytes.split()); bytes($ints); $bytes.center(9);
      $bytes.translate(b''.maketrans(b'ab', $bytes[:2]), b'c'); b''.fromhex($anyText)`,
  },

  bool: typed(
    choices`True; False; yes; no`,
    choices`$number $order $number; $int $order $float; $str $order $str; $ints $order $ints;
      $tuple $order $tuple; $any == $any; $any $order $any; $small < $int <= $int; not $any; bool($any);
      $needle in $str; $small in $ints; $key not in $dict; $any in $list; $any is None; $bool & $bool;
      $str.$predicate(); $anyText.$predicate(); $str.startswith($needle, $bound);
      $str.endswith(($needle, $needle), $bound, $bound); all($list); any($list); callable($any);
      isinstance($any, $class); isinstance($any, ($class, $class)); same_type($number, $number);
      set($ints) $order set($ints); $int in range($small, n, 3); math.isclose($float, $float);
      math.isfinite($float); $bytes $order $bytes; $bytes in $bytes; _.has_key($str)`,
  ),
  predicate: choices`isalnum; isalpha; isascii; isdecimal; isdigit; isidentifier; islower; isnumeric;
    isprintable; isspace; istitle; isupper`,
  class: choices`int; float; str; bool; tuple; bytes`,

  ints: typed(
    choices`nums; ten; nothing; [$small]; [$small, $small, $small]; [$int, $int]`,
    choices`$ints + $ints; $ints * $small; $ints[$slice]; sorted($ints); sorted($ints, reverse=$small);
      sorted($ints, key=lambda v: v % 3, reverse=$small); [v * $small for v in $ints if v % 2];
      list(range($small, $small * 4, $small)); list(range(n)[$slice]); map(abs, $ints);
      map(lambda a, b: a - b, $ints, $ints); filter(None, $ints); sorted(list(set($ints) $setOp set($ints)));
      [*$ints, $int]; list(stock.values()); _.sequence.sort($ints); list($bytes);
      (lambda v: [v.$change, v][1])(list($ints)); (lambda v: [v.pop($small)] + v)(list($ints))`,
  ),
  change: choices`append($int); extend($ints); insert($small, $int); remove($small); reverse(); sort();
    sort(key=abs, reverse=True); clear(); pop()`,

  strs: typed(
    choices`words; [$str, $str]; user.tags`,
    choices`$str.split(); $str.split($needle); $str.split(None, $small); $str.rsplit($needle, $small);
      $str.rsplit(maxsplit=$small); $str.splitlines($bool); list($str); sorted($strs); $strs[$slice];
      sorted($strs, key=len); map(str, $list); list(stock.keys()); [w.upper() for w in $strs];
      [p.name for p in _.sequence.sort(staff, (($field, 'cmp', $direction), ('name', 'nocase')))]`,
  ),
  field: choices`'dept'; 'age'; 'pay'`,
  direction: choices`'asc'; 'desc'`,

  tuple: typed(
    choices`(); ($small,); ($small, $str); (1, 2)`,
    choices`$any, $any; $tuple + $tuple; $tuple * $small; $tuple[$slice]; tuple($sequence);
      divmod($number, $number); $str.partition($needle); $str.rpartition($needle); math.modf($float);
      math.frexp($float); tuple(zip($sequence, $sequence)); tuple(enumerate($sequence));
      tuple($dict.items()); tuple(reorder($strs, $strs, [$needle])); $dict.get($key), $dict[$key]`,
  ),

  dict: typed(
    choices`{}; dict(stock); {$key: $small}; {$key: $small, $key: $str}`,
    choices`{**$dict, $key: $any}; $dict | $dict; dict(zip($strs, $ints)); dict($dict, a=$any);
      {v: v * 2 for v in $ints}; $dict.copy(); (lambda d: {'result': d.$edit, **d})(dict($dict))`,
  ),
  edit: choices`update($dict); update([($key, 1)], z=2); setdefault($key); setdefault($key, $small);
    pop($key); pop($key, $small); popitem(); clear()`,

  expression: choices`<dtml-var expr="$any">`,
};
