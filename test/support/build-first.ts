import { execFileSync } from 'node:child_process';
import { withoutSecrets } from '../../scripts/without-secrets.mjs';
import { packagePath } from '../../src/package-files.ts';

function build() {
  const options = { cwd: packagePath(), env: withoutSecrets(), stdio: 'inherit' };
  execFileSync(process.execPath, ['--import', 'tsx', 'tools/build.ts'], options);
}

/** Tests start programs from dist/, so whatever is out of date there is built before each run. */
export default function setUp(project) {
  build();
  project.onTestsRerun(build);
}
