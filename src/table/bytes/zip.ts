import { unzipSync } from 'fflate';
import { checkLimit } from '../limits.js';
import { quote } from '../../common/wording.js';
import { crc32, damaged, viewOf } from './integrity.js';

const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const DIRECTORY_END_64 = 0x06064b50;
const KIND = 'zip archive, as .qza and .xlsx files are';

export interface Archive {
  /** The unpacked size of each file, by its path. */
  sizes: Map<string, number>;
  read(path: string): Uint8Array;
}

/** The checksums in the central directory, in its order (PKWARE's APPNOTE, 4.3.12 to 4.3.16). */
function storedChecksums(bytes: Uint8Array): number[] {
  const view = viewOf(bytes);
  const last = (signature: number) => {
    let at = bytes.length - 22;
    while (view.getUint32(at, true) !== signature) at--;
    return at;
  };
  let at = view.getUint32(last(DIRECTORY_END) + 16, true);
  if (at === 0xffffffff) at = view.getUint32(last(DIRECTORY_END_64) + 48, true);
  const checksums = [];
  while (view.getUint32(at, true) === DIRECTORY_ENTRY) {
    checksums.push(view.getUint32(at + 16, true));
    const variableParts = [28, 30, 32].map((field) => view.getUint16(at + field, true));
    at += variableParts.reduce((sum, length) => sum + length, 46);
  }
  return checksums;
}

/** Lists an archive without unpacking it. Files are unpacked, and verified, as they are read. */
export function openZip(bytes: Uint8Array, place: string): Archive {
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw damaged(place, KIND, error instanceof RangeError ? 'its end is missing' : error);
    }
  };
  const sizes = new Map<string, number>();
  const checksums = new Map<string, number>();
  guarded(() => {
    const stored = storedChecksums(bytes).reverse();
    const list = ({ name, originalSize }: { name: string; originalSize: number }) => {
      const checksum = stored.pop();
      if (checksum === undefined) throw new Error('its list of files is incomplete');
      checksums.set(name, checksum);
      if (!name.endsWith('/') && !name.startsWith('__MACOSX/')) sizes.set(name, originalSize);
      return false;
    };
    unzipSync(bytes, { filter: list });
  });
  const read = (path: string) => {
    checkLimit('bytes once unpacked', sizes.get(path) ?? 0, place);
    const contents = unzipSync(bytes, { filter: ({ name }) => name === path })[path];
    if (crc32(contents) === checksums.get(path)) return contents;
    throw new Error(`the checksum of ${quote(path.slice(path.lastIndexOf('/') + 1))} is wrong`);
  };
  return { sizes, read: (path) => guarded(() => read(path)) };
}
