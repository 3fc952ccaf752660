import { expect, test } from 'vitest';

import { zirconStream } from '../support/binary.js';
import { repository } from '../support/trees.js';

const PUT = `import { ZX_STREAM_APPEND } from 'zircon-stream/legacy';
export const put = (stream) => stream.writev(ZX_STREAM_APPEND, []);\n`;
const SUPPRESSED = PUT.replace('export', '// zircon-stream-ignore-next-line: later\nexport');
const REVIEW = 'review and commit the changes, then';

test.each([
  [['rollout', '--to', '1'], PUT, `${REVIEW} run \`zircon-stream migrate\``],
  [['rollout', '--to', '1', '--commit'], PUT, 'run `zircon-stream migrate`'],
  [['rollout', '--verify', 'grep -q ZX_STREAM_APPEND a.js'], PUT, `${REVIEW} see to the errors`],
  [['rollout'], SUPPRESSED, `${REVIEW} remove the uses that remain`],
  [['rollout', 'a.js', '--commit'], PUT, "run `zircon-stream rollout` at the project's root"],
  [['migrate', '--commit'], PUT, 'run `zircon-stream rollout` to move'],
  [['migrate', '--commit'], SUPPRESSED, 'remove the suppressed'],
  [['check', 'b.js'], '', 'nothing, unless'],
])('after %j, the next step is one that can succeed (%#)', (args, other, advice) => {
  const root = repository({ 'a.js': PUT, 'b.js': other });
  expect(zirconStream(root, args).stdout).toContain(`\nNext: ${advice}`);
});
