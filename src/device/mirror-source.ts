// Rewrites a kernel to load its storage arrays from textures; mirrors.ts says why.

/** Texels in a row of a mirror. */
export const MIRROR_WIDTH = 8192;

/** A mirror is bound this far after its array. */
export const MIRROR_BINDINGS = 16;

/**
 * A mirror shows an array as it was before the dispatch. So one that the kernel writes to has none,
 * unless its declaration promises that no invocation loads what it has stored.
 */
const PROMISE = '// never read back';

/** It must find every buffer that a kernel stores to, of any type, or their mirrors would go stale. */
const DECLARATION = /@binding\((\d+)\)\s+var<storage(?:,\s*(\w+))?>\s+(\w+):\s*([^;]+);(.*)/g;

export const FORMATS = { 1: 'r32uint', 4: 'rgba32uint' } as const;
export type Texel = keyof typeof FORMATS;

/** One of a kernel's storage arrays. */
export interface StorageArray {
  binding: number;
  writable: boolean;
  /** The words in a texel of its mirror, if it has one. */
  texel?: Texel;
}

/** How a value lies in memory, in words. */
interface Layout {
  size: number;
  align: number;
  /** The expression for it, given one for each of its words. */
  value(word: (offset: number) => string): string;
}

const roundUp = (size: number, align: number) => Math.ceil(size / align) * align;

/** Members in order, each at its own alignment. */
function composite(type: string, members: readonly Layout[], align: number): Layout {
  let end = 0;
  const offsets = members.map((member) => {
    const offset = roundUp(end, member.align);
    end = offset + member.size;
    return offset;
  });
  const value: Layout['value'] = (word) =>
    `${type}(${members.map((one, i) => one.value((at) => word(offsets[i] + at))).join(', ')})`;
  return { size: end, align, value };
}

function aggregate(type: string, members: readonly (Layout | undefined)[]): Layout | undefined {
  if (!members.every((member) => member !== undefined)) return undefined;
  const layout = composite(type, members, Math.max(...members.map(({ align }) => align)));
  return { ...layout, size: roundUp(layout.size, layout.align) };
}

/** Of scalars, vectors, matrices and structs of them. Any other type stays in its buffer. */
function layoutOf(type: string, code: string): Layout | undefined {
  const scalar = (name: string): Layout => ({
    size: 1,
    align: 1,
    value: (word) => `bitcast<${name}>(${word(0)})`,
  });
  if (/^[fiu]32$/.test(type)) return scalar(type);
  const [, length, kind] = /^vec(\d)([fiu])$/.exec(type) ?? [];
  if (length) {
    const components = new Array<Layout>(Number(length)).fill(scalar(`${kind}32`));
    return composite(type, components, length === '2' ? 2 : 4);
  }
  const [, columns, rows] = /^mat(\d)x(\d)f$/.exec(type) ?? [];
  const body = new RegExp(`struct ${type} \\{([^}]*)\\}`).exec(code)?.[1].replace(/\/\/.*/g, '');
  if (body?.includes('@') || !(columns || body)) return undefined;
  const members = body
    ? Array.from(body.matchAll(/\w+: (\w+)/g), ([, member]) => member)
    : new Array<string>(Number(columns)).fill(`vec${rows}f`);
  return aggregate(
    type,
    members.map((member) => layoutOf(member, code)),
  );
}

function closingBracket(code: string, opening: number): number {
  let at = opening + 1;
  for (let depth = 1; at < code.length; at++) {
    depth += Number(code[at] === '[') - Number(code[at] === ']');
    if (depth === 0) break;
  }
  return at;
}

/** Turns each `name[i]` into a call, unless it is stored to or its address is taken. */
function redirectLoads(code: string, name: string): string {
  const uses = [...code.matchAll(new RegExp(`(?<![\\w.&])${name}\\[`, 'g'))];
  return uses.reduceRight((text, { index }) => {
    const opening = index + name.length;
    const closing = closingBracket(text, opening);
    const rest = text.slice(closing + 1);
    if (/^(\.\w+|\[[^\]]*\])*\s*(\+\+|--|([-+*/%|&^]|<<|>>)?=(?!=))/.test(rest)) return text;
    return `${text.slice(0, index)}load_${name}(u32(${text.slice(opening + 1, closing)}))${rest}`;
  }, code);
}

const strideOf = ({ size, align }: Layout) => roundUp(size, align);

/** Four words at a time share the work of finding them. */
const texelOf = (layout: Layout): Texel => (strideOf(layout) % 4 === 0 ? 4 : 1);

function loader(name: string, type: string, binding: number, layout: Layout): string {
  const texel = texelOf(layout);
  const length = strideOf(layout) / texel;
  const loads = Array.from({ length }, (_, i) => {
    const at = `(${length}u * index + ${i}u)`;
    return `let t${i} = textureLoad(mirror_of_${name}, vec2u(${at} % ${MIRROR_WIDTH}u, ${at} / ${MIRROR_WIDTH}u));`;
  });
  return `
@group(0) @binding(${binding + MIRROR_BINDINGS}) var mirror_of_${name}: texture_storage_2d<${FORMATS[texel]}, read>;
fn load_${name}(index: u32) -> ${type} {
  ${loads.join('\n  ')}
  return ${layout.value((at) => `t${Math.floor(at / texel)}[${at % texel}]`)};
}`;
}

/** The kernel with up to `most` of its arrays mirrored. It still binds every buffer. */
export function mirrorSource(source: string, most: number) {
  let code = source;
  const arrays: StorageArray[] = [];
  const uses: string[] = [];
  for (const [, place, access, name, declared, remark] of source.matchAll(DECLARATION)) {
    const [binding, writable] = [Number(place), access === 'read_write'];
    const allowed = uses.length < most && (!writable || remark.includes(PROMISE));
    const [, type] = /^array<(\w+)>$/.exec(declared) ?? [];
    const layout = allowed && type ? layoutOf(type, source) : undefined;
    const redirected = layout ? redirectLoads(code, name) : code;
    const texel = layout && redirected !== code ? texelOf(layout) : undefined;
    arrays.push({ binding, writable, texel });
    if (!layout || !texel) continue;
    code = redirected + loader(name, type, binding, layout);
    // A pipeline's layout has only what its entry point names.
    uses.push(` _ = &${name}; _ = mirror_of_${name};`);
  }
  return { code: code.replace(/fn main\(.*\{/, `$&${uses.join('')}`), arrays };
}
