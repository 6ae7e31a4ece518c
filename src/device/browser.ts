import { isSoftware, type Adapter } from './adapter.js';
import type { Platform } from './platform.js';

/** A page or its worker. The browser chooses the one adapter. */
export const browserPlatform: Platform = {
  cores: 1,
  async *adapters(): AsyncGenerator<Adapter> {
    const request = async () =>
      (await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' })) ??
      null;
    const adapter = await request();
    if (!adapter) return;
    const { vendor, architecture, description } = adapter.info;
    const name = description || `${vendor} ${architecture}`.trim() || 'WebGPU';
    yield { name, api: 'browser', software: isSoftware(name, adapter), request };
  },
  advice: async () => 'Use a browser with WebGPU, such as a current Chrome, Edge or Safari.',
};
