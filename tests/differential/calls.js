// Calls of every builtin and operator with arguments at the edges of their types.
import { choices, expand } from './grammar.js';

const words = (strings) => strings.raw[0].trim().split(/\s+/);

const rules = {
  integer: choices`0; 1; 2; (-1); (-2); 65; True; 2147483647; 2147483648; 4294967296; (-4294967297);
    9223372036854775807; (-9223372036854775808); 9223372036854775808; (-10 ** 30); (10 ** 400)`,
  float: choices`0.0; (-0.0); 0.5; (-1.0); 5e-324; 1.7976931348623157e308; float('inf'); float('nan')`,
  text: choices`''; 'a'; ' '; 'é'; astral; lines; '12'; '%s%c'; '{}{:9}'; 'utf-8'; 'ignore'`,
  bytes: choices`b''; b'a'; b'ab\xff'`,
  list: choices`[]; [1, 2, 3]; ['b', 'a']; nums; [(1, 2)]; range(3); range(9, 0, -4); (); (1, 'a')`,
  other: choices`None; {}; {1: 2}; stock; {1}; frozenset(); abs; str; KeyError; when; slice(1, None, -1)`,
  value: choices`$integer; $integer; $integer; $float; $text; $text; $bytes; $list; $other`,
  arguments: choices`$value; $value; $value, $value; $value, $value; $value, $value, $value;
    $text, $integer; $text, $integer, $integer; $integer, $integer; $integer, $integer, $integer;
    $bytes, $bytes; $float, $float; $float, $integer; $list, $integer`,
  function: words`abs all any apply bool bytes callable chr dict divmod enumerate filter float format
    frozenset getattr hasattr hash hex int isinstance issubclass iter len list map max min next oct ord
    pow range reduce reorder repr round same_type set slice sorted str sum test tuple zip
    _.sequence.sort math.$math math.$math math.$math math.$math math.$math string.$string
    string.$string random.$random random.$random`,
  math: words`ceil comb copysign dist exp exp2 fabs factorial floor fmod frexp fsum gcd hypot isclose
    isqrt lcm ldexp log log10 modf nextafter perm pow prod remainder sqrt trunc ulp`,
  string: words`atof atoi atol capwords center join maketrans split translate zfill`,
  random: words`choice choices getrandbits randint randrange sample seed shuffle uniform`,
  shared: words`center count endswith expandtabs find index join ljust maketrans partition removesuffix
    replace rfind rsplit split splitlines startswith strip translate zfill`,
  ofList: words`count extend index insert pop remove`,
  ofDict: words`fromkeys get pop setdefault update`,
  operator: words`+ - * / // % ** << >> & | ^ < == in`,
  call: choices`$function($arguments); $function($arguments); $function($arguments);
    $text.$shared($arguments); $bytes.$shared($arguments); $text.format($arguments);
    $text.encode($arguments); $bytes.decode($arguments); list($list).$ofList($arguments);
    {1: 2}.$ofDict($arguments); $value $operator $value; $integer $operator $integer;
    ($value)[$value]; $list[$integer:$integer:$integer][::$integer]; $text[$integer:$integer:$integer]`,
};

/** The source of a template that prints one such call. */
export const awkwardCall = (random) => `<dtml-var "[${expand(rules, 'call', random, 0)}]">`;
