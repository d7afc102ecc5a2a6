import { chromium } from 'playwright-core';
import { findProgram } from './programs.ts';

export const CHROMIUM = findProgram('chromium', 'chromium-browser', 'google-chrome');

/** The same engine without a browser's windows and devices, on two thirds of the CPU. */
const HEADLESS_SHELL = findProgram('chromium-headless-shell');

// This list replaces Playwright's, so it repeats the parts of that which matter here.
const DISABLED_FEATURES = [
  // The address bar's pop-ups, which nobody sees, cost each window over a second of CPU.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  // These reach beyond this machine.
  'AimEnabled',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PreconnectToSearch',
  // These get in the way of driving a page.
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'PaintHolding',
];

/** A test that asks for nothing of its own gets the headless shell, if that is installed. */
export function launchChromium(extraArgs = [], env = undefined) {
  const isPlain = extraArgs.length === 0 && !env;
  const args = ['--disable-gpu', '--disable-quic', `--disable-features=${DISABLED_FEATURES}`, ...extraArgs];
  return chromium.launch({ executablePath: (isPlain && HEADLESS_SHELL) || CHROMIUM, env, args });
}
