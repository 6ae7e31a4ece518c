import { concatenate, opening, type ByteSource } from '../bytes/source.js';
import { checkLimit } from '../limits.js';
import type { Remarks } from '../remarks.js';
import { quote } from '../../common/wording.js';

const [LINE_FEED, RETURN] = [10, 13];
const LINE_END = /\r\n|\r|\n/;
const CELL_END = /[\t\r\n,;"]/;
const CONTEXT = 24;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** By the byte-order mark, or else by the zero bytes between Latin letters. */
export function utf16Encoding(start: string): 'utf-16le' | 'utf-16be' | undefined {
  if (/^(\xff\xfe|([^\0]\0){4})/.test(start)) return 'utf-16le';
  return /^(\xfe\xff|(\0[^\0]){4})/.test(start) ? 'utf-16be' : undefined;
}

function* withoutUtf16(source: ByteSource): Generator<Uint8Array> {
  const encoding = utf16Encoding(opening(source, 8));
  if (!encoding) return yield* source.chunks();
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  for (const chunk of source.chunks())
    yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}

/** Regroups chunks so that no line, and so no character, straddles two. */
function* wholeLines(chunks: Iterable<Uint8Array>, place: string): Generator<Uint8Array> {
  let pending: Uint8Array[] = [];
  let size = 0;
  for (const chunk of chunks) {
    // A return in the last byte may be half of a Windows line end.
    const end = chunk.lastIndexOf(LINE_FEED) + 1 || chunk.subarray(0, -1).lastIndexOf(RETURN) + 1;
    if (end > 0) {
      yield concatenate([...pending, chunk.subarray(0, end)], size + end);
      [pending, size] = [[], 0];
    }
    pending.push(chunk.subarray(end));
    size += chunk.length - end;
    checkLimit('bytes in one line, JSON document or sheet', size, place);
  }
  yield concatenate(pending, size);
}

function tryUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

function windows1252(bytes: Uint8Array): string {
  // Without `stream`, Node 20 takes a short cut through Latin-1, which lacks € and curly quotes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** Run by run, because a file edited on two systems has letters in each encoding. */
function decodeMixed(block: Uint8Array, onLegacy: (excerpt: string) => void): string {
  // One character is one byte here, so offsets in the text are offsets in the block.
  return windows1252(block).replace(/[^\0-\x7f]+/g, (run, at: number, text: string) => {
    const decoded = tryUtf8(block.subarray(at, at + run.length));
    if (decoded !== undefined) return decoded;
    const before = text
      .slice(Math.max(0, at - CONTEXT), at)
      .split(CELL_END)
      .at(-1);
    onLegacy(before + text.slice(at, at + CONTEXT).split(CELL_END)[0]);
    return run;
  });
}

function remarkOnLegacy(word: string, place: string, remarks: Remarks): void {
  const reading = `${place} is not UTF-8 and was read as Windows-1252, giving ${quote(word)}.`;
  const isWestern = !/[^\0-\x7f]{3}|([^\0-\x7f].?){4}/.test(word);
  if (isWestern) remarks.note(reading);
  else
    remarks.warn(`${reading} If that is garbled, save the file as UTF-8; counts are not affected.`);
}

/** The lines of a text in UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function* decodeLines(
  source: ByteSource,
  place: string,
  remarks: Remarks,
): Generator<string> {
  let told = false;
  const onLegacy = (word: string) => {
    if (!told) remarkOnLegacy(word, place, remarks);
    told = true;
  };
  for (const block of wholeLines(withoutUtf16(source), place)) {
    const lines = (tryUtf8(block) ?? decodeMixed(block, onLegacy)).split(LINE_END);
    if (lines.at(-1) === '') lines.pop();
    yield* lines;
  }
}
