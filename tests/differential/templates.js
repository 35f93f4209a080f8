// A grammar of templates. It keeps away from the reference's bugs, which the conformance README lists.
import { expressions } from './expressions.js';
import { choices } from './grammar.js';

export const templateRules = {
  ...expressions,
  template: choices`$block; $block; $block|$block`,
  block: {
    leaves: choices`$var; $var; $var; text; $date; <dtml-var v missing=->`,
    nodes: choices`$var; $var; $date; $loop; $loop; $batch; $batch; $statistics; $condition; $scope;
      $attempt; $block $block; <dtml-call "$any">; <dtml-comment>$block</dtml-comment>;
      <dtml-var hello>; <dtml-var "hello(None, _, who=$str)">; <dtml-var give>`,
  },

  name: choices`n; neg; zero; million; x; third; yes; no; nil; who; blank; phrase; mixed; accents; astral;
    html; lines; digits; nums; nothing; grid; when; greet; count; gone`,
  textName: choices`who; blank; phrase; mixed; accents; astral; html; lines; digits; greet`,
  numberName: choices`n; neg; zero; million; x; third; count; digits; nil; blank`,
  var: choices`<dtml-var $name>; <dtml-var $name $modifier>; <dtml-var $textName $modifier $modifier>;
    <dtml-var name=$name $fallback>; <dtml-var $name $fallback $modifier $size>;
    <dtml-var $textName $size>; <dtml-var $numberName fmt=$numberFormat $fallback>;
    <dtml-var "$number" fmt="%$flags$letter">; <dtml-var $textName fmt=$textFormat $modifier>;
    <dtml-var "$str" $modifier $size>; <dtml-var "$any" null=none>; <dtml-var "$number" thousands_commas>;
    <!--#var $name $modifier-->; &dtml.$modifier-$textName;.; <dtml-var $name fmt=collection-length>`,
  modifier: choices`lower; upper; capitalize; spacify; html_quote; url_quote; url_quote_plus; sql_quote;
    newline_to_br`,
  fallback: choices`null=""; null="n/a"; missing; missing="?"; null=x missing=y`,
  size: choices`size=0; size=1; size=4; size=10; size=12 etc=""; size=7 etc=" more"; size=99`,
  numberFormat: choices`whole-dollars; dollars-and-cents; comma-numeric; dollars-with-commas;
    dollars-and-cents-with-commas; %.2f; %05d; %s; "%d items"`,
  textFormat: choices`upper; title; strip; html-quote; url-quote; url-quote-plus; multi-line; sql-quote;
    %s; %10.3s; %r; split; nonesuch`,
  letter: choices`d; f; e; g; s; x`,

  day: choices`when; leap; (when + $small); (leap - 0.25 * $small); DateTime(2001, 2, 3 + $small);
    DateTime(1999, 12, 31, 23, 59, 10 + $small); DateTime('2010/03/14 1:30 pm US/Eastern');
    DateTime('2015-06-07T08:09:10+02:00'); when.toZone($zone); DateTime(million * 500, $zone)`,
  zone: choices`'UTC'; 'GMT+2'; 'US/Pacific'; 'Europe/Berlin'; 'Asia/Tokyo'`,
  dateMethod: choices`Date; Time; TimeMinutes; AMPM; AMPMMinutes; ISO; ISO8601; HTML4; rfc822; aCommon;
    fCommon; pCommon; aCommonZ; year; month; day; dow; Day; aMonth; week; h_12; ampm; yy;
    mm; dd; timezone; earliestTime; latestTime; isLeapYear; millis; JulianDay; tzoffset`,
  date: choices`<dtml-var "$day">; <dtml-var "$day" fmt=$dateMethod>; <dtml-var "$day.$dateMethod()">;
    <dtml-var "$day - $day">; <dtml-var leap fmt=dayOfYear>; <dtml-var "$day $order $day">; <dtml-var "[$day, int($day)]">;
    <dtml-var "when.strftime('%d %b %Y, %H:%M %j %a')">; <dtml-var "sorted([$day, $day, $day])">`,

  people: choices`staff; staff mapping; "staff[:$small]"; staff reverse; staff sort=$sort; staff sort=$sort;
    staff sort=$sort reverse; staff sort="$sort,$sort" mapping; staff sort_expr="'$sort'";
    staff reverse_expr="$bool"`,
  pairs: choices`"zip(words, staff)"; "zip(words, staff)" sort=$sort`,
  sort: choices`name; age; dept; pay; rank; name/nocase; age/cmp/desc; dept/nocase/desc; pay/cmp/asc`,
  plain: choices`ten; nums sort; words; words sort reverse; nothing; "list($ints)"; "list($strs)"; "stock.items()" sort;
    grid; "range($small)"`,
  position: choices`index; number; letter; Letter; roman; Roman; length`,
  flag: choices`start; end; even; odd`,
  always: choices`<dtml-var sequence-$position>; <dtml-if sequence-$flag>*</dtml-if>;
    <dtml-var "_['sequence-$position']">`,
  aboutPlain: choices`$always; <dtml-var sequence-item>; &dtml-sequence-item;,`,
  aboutPerson: choices`$always; <dtml-var name>; <dtml-var "age + 1">; <dtml-var sequence-var-dept>;
    <dtml-if first-dept>[</dtml-if><dtml-var name><dtml-if last-dept>]</dtml-if>; <dtml-var rank null=->`,
  loop: choices`<dtml-in $pairs><dtml-var sequence-key>$aboutPerson </dtml-in>;
    <dtml-in $people>$aboutPerson$aboutPerson </dtml-in>;
    <dtml-in $plain>$aboutPlain$aboutPlain<dtml-else>$block</dtml-in>;
    <dtml-in $plain prefix=p><dtml-var p_item><dtml-var "p_$position"></dtml-in>;
    <dtml-in $plain><dtml-in $people size=2>$aboutPerson</dtml-in>$aboutPlain</dtml-in>;
    <dtml-in $people no_push_item><dtml-var name missing=_></dtml-in>`,

  few: choices`1; 2; 3; 4; 5; 7`,
  window: choices`size=$few; start=$few; start=$few size=$few; start=$few size=$few orphan=$few; end=$few;
    size=$few orphan=$few; start=$few size=3 overlap=1; start=$few size=4 overlap=2 orphan=$few;
    start=from size=$few; end=$few size=$few; start=$few end=7; start=20 size=$few; start=0 size=$few`,
  side: choices`previous; next`,
  edge: choices`start-index; end-index; start-number; end-number; size; start-roman`,
  aboutBatch: choices`$always; <dtml-var sequence-step-size>;
    <dtml-if $side-sequence>y<dtml-else>n</dtml-if>; <dtml-var $side-sequence-$edge missing=->;
    <dtml-if sequence-end><dtml-in next-batches mapping>$aboutOther</dtml-in></dtml-if>;
    <dtml-if sequence-start><dtml-in previous-batches mapping>$aboutOther</dtml-in></dtml-if>`,
  aboutOther: choices`(<dtml-var batch-start-index>-<dtml-var batch-end-index>); (<dtml-var batch-size>)`,
  batch: choices`<dtml-in ten $window><dtml-var sequence-item>$aboutBatch </dtml-in>;
    <dtml-in staff sort=$sort $window>$aboutPerson$aboutBatch </dtml-in>;
    <dtml-in ten $window previous><dtml-var previous-sequence-$edge><dtml-else>none</dtml-in>;
    <dtml-in ten $window next><dtml-var next-sequence-$edge><dtml-else>none</dtml-in>;
    <dtml-in ten start=from size=$few><dtml-var sequence-query></dtml-in>`,

  measure: choices`total; count; min; max; mean; variance; variance-n; standard-deviation;
    standard-deviation-n`,
  statistics: choices`<dtml-in $people><dtml-if sequence-end><dtml-var $measure-$column></dtml-if></dtml-in>;
    <dtml-in staff size=$few><dtml-var median-$medianColumn>,</dtml-in>`,
  medianColumn: choices`age; pay; name`,
  column: choices`age; pay; rank; name`,

  test: choices`$name; "$any"; expr="$bool"`,
  condition: choices`<dtml-if $test>$block</dtml-if>; <dtml-unless $test>$block</dtml-unless>;
    <dtml-if $test>$block<dtml-elif $test>$block<dtml-else>$block</dtml-if>`,
  scope: choices`<dtml-let v="$any">$block<dtml-var v></dtml-let>;
    <dtml-let v=$name who="v">$block<dtml-var hello></dtml-let>;
    <dtml-with user><dtml-var name>$block</dtml-with>; <dtml-with stock mapping only>$block</dtml-with>;
    <dtml-with "_.namespace(v=$any, n=$int)">$block<dtml-var n></dtml-with>;
    <dtml-with "dict($dict)" mapping><dtml-var pear missing=none></dtml-with>`,

  error: choices`KeyError; ValueError; TypeError; LookupError; ArithmeticError; Exception; NameError;
    ZeroDivisionError; IndexError`,
  risk: choices`$block; $block; <dtml-var boom>; <dtml-var gone>; <dtml-var "1 / zero">;
    <dtml-raise $error>oops</dtml-raise>; <dtml-var "nums[9]">`,
  attempt: choices`<dtml-try>a$risk<dtml-except>[<dtml-var error_type>]</dtml-try>;
    <dtml-try>$risk<dtml-except $error>one<dtml-except $error $error>two<dtml-else>$block</dtml-try>;
    <dtml-try>$risk<dtml-finally>$block</dtml-try>;
    <dtml-try><dtml-raise $error>no <dtml-var "$small"></dtml-raise><dtml-except><dtml-var error_value></dtml-try>;
    <dtml-try>$block<dtml-return "$str"><dtml-except>$block</dtml-try>`,
};
