import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join, resolve } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const CHECKOUT = resolve(import.meta.dirname, '../../..');
const executablePath =
  process.env.CHROMIUM ??
  process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

/** The browser has no business with any host but the test's own server. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

async function serve(isIsolated: boolean): Promise<Server> {
  const server = createServer(({ url }, response) => {
    const { pathname } = new URL(url!, 'http://127.0.0.1');
    const file = join(pathname.startsWith('/dist/') ? CHECKOUT : import.meta.dirname, pathname);
    const isScript = pathname.endsWith('.js') && existsSync(file);
    response.writeHead(200, {
      'Content-Type': isScript ? 'text/javascript' : 'text/html',
      ...(isIsolated && ISOLATION),
    });
    response.end(isScript ? readFileSync(file) : '<!doctype html>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

describe.skipIf(!executablePath && !process.env.CI)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath, args: QUIET })));
  afterAll(() => browser?.close());

  /** Evaluates a call of one of page.js's functions on a new page. */
  async function onPage(isIsolated: boolean, call: string) {
    const [server, page] = [await serve(isIsolated), await browser.newPage()];
    try {
      await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      return (await page.evaluate(`import('/page.js').then((page) => page.${call})`)) as Record<
        string,
        number
      >;
    } finally {
      await page.close();
      server.close();
    }
  }

  test.each([false, true])(
    'a page (isolated: %s) can do all that needs no second thread',
    async (isIsolated) => {
      expect(await onPage(isIsolated, 'useAlone()')).toMatchObject({
        isIsolated,
        contentSize: 3_000_000,
        seam: [2, 0, 3, 0],
        name: 'größe',
        missingFile: { code: 'ENOENT', errno: -2, syscall: 'open', path: 'missing' },
        sharing: isIsolated ? 'works' : 'ZX_ERR_NOT_SUPPORTED',
      });
    },
  );

  test("a page's main thread, which may not wait, appends beside workers", async () => {
    const { records, written, waits } = await onPage(true, 'contend(500_000)');
    expect(records).toEqual({ 11111111: 500_000, 22222222: 500_000, 33333333: written });
    expect(waits).toBeGreaterThan(0);
  });

  test('a page times out on a terminated worker, and then frees its lock', async () => {
    expect(await onPage(true, 'outliveWorker()')).toEqual({
      before: 'ZX_ERR_TIMED_OUT',
      wasFreed: true,
      bytes: [9, 0, 0, 0],
    });
  });
});
