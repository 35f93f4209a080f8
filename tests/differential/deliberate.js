// Recognises the differences from Zope that docs/zope.md explains and a grammar cannot avoid.

/** Each is a name, and a test of the source, Zope's result and ours. */
const DIFFERENCES = [
  ['no answer from Zope', (_, theirs) => 'unsupported' in theirs],
  [
    'an apostrophe that Zope leaves unescaped',
    (source, theirs, ours) =>
      /&dtml-|html_quote/.test(source) &&
      ours.output?.includes('&#x27;') &&
      ours.output.replaceAll('&#x27;', "'") === theirs.output?.replaceAll('&#x27;', "'"),
  ],
  [
    'a sequence-letter past z',
    (source, { output: theirs = '' }, { output: ours = '' }) => {
      const at = theirs.split('').findIndex((unit, index) => unit !== ours[index]);
      const parting = `${theirs[at]}${ours.slice(at, at + 2)}`;
      return /[-_]letter/i.test(source) && ['{aa', '[AA'].includes(parting);
    },
  ],
];

export function deliberateDifference(source, theirs, ours) {
  return DIFFERENCES.find(([, applies]) => applies(source, theirs, ours))?.[0];
}
