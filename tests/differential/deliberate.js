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
];

export function deliberateDifference(source, theirs, ours) {
  return DIFFERENCES.find(([, applies]) => applies(source, theirs, ours))?.[0];
}
