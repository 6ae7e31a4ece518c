import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { InputError } from '../common/errors.js';
import { CONTENT_POLICY } from '../web/policy.js';

const APP = join(import.meta.dirname, 'app');
const USUAL_PORT = 8417;
const LOOPBACK = '127.0.0.1';
const LOCAL_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

interface Asset {
  type: string;
  body: Uint8Array;
}

/** The app is small and flat. Held in memory, no request can name any other file. */
async function readApp(): Promise<Map<string, Asset>> {
  if (!existsSync(APP)) throw new Error('The app is not built. Run: npm run build');
  const assets = new Map<string, Asset>();
  for (const name of await readdir(APP)) {
    const type = CONTENT_TYPES[extname(name)] ?? 'application/octet-stream';
    assets.set(`/${name}`, { type, body: await readFile(join(APP, name)) });
  }
  return assets;
}

function answerFrom(assets: Map<string, Asset>): RequestListener {
  return ({ method, url = '/', headers }, response) => {
    const refuse = (status: number, reason: string) =>
      void response.writeHead(status, { 'Content-Type': 'text/plain' }).end(`${reason}\n`);
    if (!LOCAL_HOST.test(headers.host ?? '')) return refuse(403, 'Open this app at localhost.');
    if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'This server takes no data.');
    const [path] = url.split('?');
    const asset = assets.get(path === '/' ? '/index.html' : path);
    if (!asset) return refuse(404, 'Not found.');
    response.writeHead(200, {
      'Content-Type': asset.type,
      'Content-Security-Policy': CONTENT_POLICY,
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-cache',
    });
    response.end(asset.body);
  };
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EADDRINUSE' && error.code !== 'EACCES') throw error;
    const reason = error.code === 'EACCES' ? 'is reserved' : 'is in use';
    throw new InputError(`Port ${port} ${reason}. Give another --port, or leave it out.`);
  });
}

/** Serves the app to this computer alone until the process ends, and returns its address. */
export async function serveApp(port?: number): Promise<string> {
  const server = createServer(answerFrom(await readApp()));
  if (port !== undefined) await listen(server, port);
  else await listen(server, USUAL_PORT).catch(() => listen(server, 0));
  const bound = server.address() as AddressInfo;
  return `http://${bound.address}:${bound.port}/`;
}
