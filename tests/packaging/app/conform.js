// Runs the conformance cases, which the test copies here, and prints those that fail.
import { isDeepStrictEqual } from 'node:util';
import * as dtml from 'dtml';
import { readCases, runCase } from './conformance/run.js';

const cases = readCases().flatMap(([, ofFile]) => ofFile);
const failed = cases.filter((each) => !isDeepStrictEqual(runCase(dtml, each), each.expect));
console.log(JSON.stringify({ count: cases.length, failures: failed.map(({ id }) => id) }));
