#!/usr/bin/env node
import { main } from './program.js';

// A reader such as `head` may stop early, which is no fault of the run.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`zircon-stream: the report could not be written: ${error.message}\n`);
  process.exit(2);
});

void main(process.argv.slice(2)).then((exitCode) => (process.exitCode = exitCode));
