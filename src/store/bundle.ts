// A bundle stores plain data with typed arrays in it, exactly and without copying the arrays:
//
//   "PHIBPBIN" | header length (u32) | header checksum (u32) | header (JSON) | array bytes
//
// In the header an array stands as {"$array": type, offset, bytes, checksum} and a number that
// JSON lacks as {"$number": "NaN"}. Everything is little-endian.
import { InputError } from '../common/errors.js';

export const BUNDLE_MAGIC = 'PHIBPBIN';
const PREFIX_BYTES = 16;
const ARRAYS = { Float64Array, Float32Array, Uint32Array };

interface ArrayStub {
  $array: keyof typeof ARRAYS;
  offset: number;
  bytes: number;
  checksum: number;
}

/** Random access to a file or to bytes in memory. */
export interface ByteSource {
  /** For messages. */
  name: string;
  size: number;
  read(offset: number, bytes: number): Promise<ArrayBuffer>;
}

export function bytesSource(name: string, contents: Uint8Array): ByteSource {
  const read = async (offset: number, bytes: number) =>
    new Uint8Array(contents.subarray(offset, offset + bytes)).buffer;
  return { name, size: contents.length, read };
}

/** FNV-1a over 32-bit words, with a shift that lets high bits reach low ones. It finds accidents. */
function checksum(buffer: ArrayBufferLike, byteOffset = 0, bytes = buffer.byteLength): number {
  const words = new Int32Array(buffer, byteOffset, bytes / 4);
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < words.length; i++) {
    hash = Math.imul(hash ^ words[i], 0x01000193);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}

function arrayType({ constructor: { name } }: ArrayBufferView): ArrayStub['$array'] {
  if (name in ARRAYS) return name as ArrayStub['$array'];
  throw new TypeError(`A bundle cannot hold a ${name}.`);
}

/** The pieces of a bundle, to be written in order. Most are views of the arrays in `data`. */
export function encodeBundle(data: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const { buffer, byteOffset, byteLength: bytes } = value;
    const $array = arrayType(value);
    arrays.push(new Uint8Array(buffer, byteOffset, bytes));
    offset += bytes;
    return { $array, offset: offset - bytes, bytes, checksum: checksum(buffer, byteOffset, bytes) };
  });
  const text = new TextEncoder().encode(json);
  const headerBytes = 4 * Math.ceil(text.length / 4);
  const head = new Uint8Array(PREFIX_BYTES + headerBytes).fill(' '.charCodeAt(0));
  head.set(new TextEncoder().encode(BUNDLE_MAGIC));
  head.set(text, PREFIX_BYTES);
  const sum = checksum(head.buffer, PREFIX_BYTES, headerBytes);
  new Uint32Array(head.buffer, BUNDLE_MAGIC.length, 2).set([headerBytes, sum]);
  return [head, ...arrays];
}

function damaged({ name }: ByteSource): InputError {
  return new InputError(
    `${name} is damaged or cut short. Copy it again from where it was made, or fit again.`,
  );
}

async function readChecked(source: ByteSource, offset: number, bytes: number, expected: number) {
  if (bytes % 4 !== 0 || offset + bytes > source.size) throw damaged(source);
  const buffer = await source.read(offset, bytes);
  if (checksum(buffer) !== expected) throw damaged(source);
  return buffer;
}

/** What `encodeBundle` was given; a damaged bundle is an InputError. */
export async function decodeBundle<T>(source: ByteSource): Promise<T> {
  if (source.size < PREFIX_BYTES) throw damaged(source);
  const prefix = await source.read(0, PREFIX_BYTES);
  if (!new TextDecoder().decode(prefix).startsWith(BUNDLE_MAGIC)) throw damaged(source);
  const [headerBytes, sum] = new Uint32Array(prefix, BUNDLE_MAGIC.length, 2);
  const header = await readChecked(source, PREFIX_BYTES, headerBytes, sum);

  const stubs: { holder: Record<string, unknown>; key: string; stub: ArrayStub }[] = [];
  function revive(this: Record<string, unknown>, key: string, value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if ('$array' in value) stubs.push({ holder: this, key, stub: value as ArrayStub });
    return '$number' in value ? Number(value.$number) : value;
  }
  const data = JSON.parse(new TextDecoder().decode(header), revive) as T;
  for (const { holder, key, stub } of stubs) {
    const offset = PREFIX_BYTES + headerBytes + stub.offset;
    const buffer = await readChecked(source, offset, stub.bytes, stub.checksum);
    holder[key] = new ARRAYS[stub.$array](buffer);
  }
  return data;
}
