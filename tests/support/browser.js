// Starts the machine's Chromium for a test.
import { chromium } from 'playwright-core';
import { findChromium } from '../../scripts/lib/setup.js';

/** A Playwright `Browser`, which the caller closes. */
export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });
}
