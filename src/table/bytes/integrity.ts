import { InputError } from '../../common/errors.js';
import { printable } from '../../common/wording.js';

const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** The checksum of gzip and zip, continued from `earlier`. fflate does not verify it. */
export function crc32(bytes: Uint8Array, earlier = 0): number {
  let crc = ~earlier;
  for (let i = 0; i < bytes.length; i++) crc = CRC_OF_BYTE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The error for a file that could not be decoded. An InputError already says more, and stays. */
export function damaged(place: string, kind: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  const detail = (cause instanceof Error ? cause.message : String(cause)).split('\n')[0];
  return new InputError(
    `${place} is a truncated or damaged ${kind} (${printable(detail.slice(0, 120))}). ` +
      'Download, copy or export it again.',
    { cause },
  );
}
