// Preloaded into the binary. FAULT="renameSync 2 ENOSPC" strikes the second call of that function with an error code,
// a signal, or "edit:FILE". With "2+" it strikes every call from the second on.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const [name, when, fault] = process.env.FAULT.split(' ');
const first = Number.parseInt(when);
const real = fs[name];
let calls = 0;

fs[name] = (...args) => {
  calls++;
  if (calls === first || (calls > first && when.endsWith('+'))) {
    // A write that is cut short leaves some of its bytes.
    if (name === 'writeFileSync' && fault !== 'SIGINT') real(args[0], args[1].subarray(0, 10));
    if (fault.startsWith('SIG')) process.kill(process.pid, fault);
    else if (fault.startsWith('edit:')) fs.appendFileSync(fault.slice('edit:'.length), '// Mine.\n');
    else throw Object.assign(new Error('injected'), { code: fault });
  }
  return real(...args);
};
syncBuiltinESMExports();
