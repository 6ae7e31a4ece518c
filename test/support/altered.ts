// Adapters whose driver does something else than it is told: the worst that WGSL allows, or worse.
import type { Adapter } from '../../src/device/adapter.js';

/** `adapter` under another name, with `alter` applied to every device that it opens. */
export function alteredAdapter(
  adapter: Adapter,
  name: string,
  alter: (device: GPUDevice) => void,
): Adapter {
  async function request() {
    const real = await adapter.request();
    const requestDevice = real.requestDevice.bind(real);
    real.requestDevice = async (descriptor) => {
      const device = await requestDevice(descriptor);
      alter(device);
      return device;
    };
    return real;
  }
  return { ...adapter, name, request };
}

/** An alteration that rewrites the source of every shader. */
export function rewriting(rewrite: (code: string) => string) {
  return (device: GPUDevice) => {
    const compile = device.createShaderModule.bind(device);
    device.createShaderModule = (module) => compile({ ...module, code: rewrite(module.code) });
  };
}

/** The place after the bracket that closes the one at `at`. */
function afterBrackets(code: string, at: number): number {
  let depth = 0;
  do {
    depth += Number('(['.includes(code[at])) - Number(')]'.includes(code[at]));
    at++;
  } while (depth > 0);
  return at;
}

/** The end of the operand that starts at `at`: a name or a number, with calls, members and indices. */
function afterOperand(code: string, at: number): number {
  if (code[at] === '-') at++;
  while (/[\w.([]/.test(code[at])) {
    const isExponent = /\d[ep][-+]/.test(code.slice(at - 1, at + 2));
    at = '(['.includes(code[at]) ? afterBrackets(code, at) : at + (isExponent ? 2 : 1);
  }
  return at;
}

/** ±1, as erratic as a table lookup's error: an error of one sign would cancel in every ratio. */
const eitherSign = (x: string) => `sign(fract(${x} * 1531.37) - 0.49)`;

const offBy = (ulps: string, x: string) => `(1.0 + ${eitherSign(x)} * ${ulps} * 0x1p-23)`;

/** The bounds of WGSL's "Floating point accuracy". They are macros, since WGSL has no generics. */
const WORST: Record<string, (x: string) => string> = {
  exp: (x) => `(exp${x} * ${offBy(`(3.0 + 2.0 * abs${x})`, x)})`,
  // 2⁻²¹ from ½ to 2, and 3 ULP outside.
  log: (x) => {
    const near = `(0.5 + 0.5 * sign(0.6932 - abs(log${x})))`;
    return `(log${x} + ${eitherSign(`log${x}`)} * 0x1p-23 * mix(3.0 * abs(log${x}), 4.0 * ${near}, ${near}))`;
  },
  sqrt: (x) => `(sqrt${x} * ${offBy('4.5', `sqrt${x}`)})`,
  inverseSqrt: (x) => `(inverseSqrt${x} * ${offBy('2.0', `inverseSqrt${x}`)})`,
};

function roughen(code: string): string {
  // Literals alone are worked out by the compiler, exactly.
  const found = /\b(exp|log|sqrt|inverseSqrt)(?=\((?![\d.]+\)))| \/ (?![\d.]+u)/.exec(code);
  if (!found) return code;
  const start = found.index + found[0].length;
  const end = found[1] ? afterBrackets(code, start) : afterOperand(code, start);
  const x = roughen(code.slice(start, end));
  // 2.5 ULP on a quotient. Whole numbers below 3 million are left as they are.
  const rough = found[1] ? WORST[found[1]](x) : ` / (${x} - ${x} / 3355443)`;
  return code.slice(0, found.index) + rough + roughen(code.slice(end));
}

/** Adds the largest error that WGSL allows to every exp, log, root and quotient. */
export const worstRounding = rewriting((code) => roughen(code.replace(/\/\/.*/g, '')));
