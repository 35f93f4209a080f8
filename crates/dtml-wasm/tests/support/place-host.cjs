// Puts host.js beside the test runner's script, where Node looks for it. A browser is served it
// from the crate's folder.
const { copyFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

copyFileSync('host.js', join(dirname(process.argv[1]), 'host.js'));
