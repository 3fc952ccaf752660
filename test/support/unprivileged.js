// Preloaded into the binary. Root may open anything, so this refuses as the system would refuse the file's owner.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

function needing(name, bit) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats && !(stats.mode & bit)) throw Object.assign(new Error('refused'), { code: 'EACCES' });
    return real(path, ...rest);
  };
}

if (process.getuid() === 0) {
  needing('openSync', fs.constants.S_IRUSR);
  needing('readdirSync', fs.constants.S_IRUSR);
  needing('accessSync', fs.constants.S_IWUSR);
  syncBuiltinESMExports();
}
