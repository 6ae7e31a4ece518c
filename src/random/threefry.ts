// Threefry-4x32 with 20 rounds (Salmon, Moraes, Dror and Shaw 2011, "Parallel random numbers:
// as easy as 1, 2, 3"). shaders/random/random.wgsl makes the same bits.

const PARITY = 0x1bd11bda;

/** The five words that the rounds cycle through: the key and its parity word. */
export function keySchedule(k0: number, k1: number, k2: number, k3: number): Int32Array {
  return Int32Array.of(k0, k1, k2, k3, PARITY ^ k0 ^ k1 ^ k2 ^ k3);
}

function rotate(x: number, bits: number): number {
  return (x << bits) | (x >>> (32 - bits));
}

/** Writes the four random words of one counter to `out`. */
export function threefry(key: Int32Array, counter: Int32Array, out: Uint32Array): void {
  let x0 = (counter[0] + key[0]) | 0;
  let x1 = (counter[1] + key[1]) | 0;
  let x2 = (counter[2] + key[2]) | 0;
  let x3 = (counter[3] + key[3]) | 0;
  // The rounds are written out: in a loop they take nearly twice as long.
  x1 = rotate(x1, 10) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 26) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 11) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 21) ^ (x2 = (x2 + x1) | 0);
  x1 = rotate(x1, 13) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 27) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 23) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 5) ^ (x2 = (x2 + x1) | 0);
  x0 = (x0 + key[1]) | 0;
  x1 = (x1 + key[2]) | 0;
  x2 = (x2 + key[3]) | 0;
  x3 = (x3 + key[4] + 1) | 0;
  x1 = rotate(x1, 6) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 20) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 17) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 11) ^ (x2 = (x2 + x1) | 0);
  x1 = rotate(x1, 25) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 10) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 18) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 20) ^ (x2 = (x2 + x1) | 0);
  x0 = (x0 + key[2]) | 0;
  x1 = (x1 + key[3]) | 0;
  x2 = (x2 + key[4]) | 0;
  x3 = (x3 + key[0] + 2) | 0;
  x1 = rotate(x1, 10) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 26) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 11) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 21) ^ (x2 = (x2 + x1) | 0);
  x1 = rotate(x1, 13) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 27) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 23) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 5) ^ (x2 = (x2 + x1) | 0);
  x0 = (x0 + key[3]) | 0;
  x1 = (x1 + key[4]) | 0;
  x2 = (x2 + key[0]) | 0;
  x3 = (x3 + key[1] + 3) | 0;
  x1 = rotate(x1, 6) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 20) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 17) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 11) ^ (x2 = (x2 + x1) | 0);
  x1 = rotate(x1, 25) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 10) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 18) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 20) ^ (x2 = (x2 + x1) | 0);
  x0 = (x0 + key[4]) | 0;
  x1 = (x1 + key[0]) | 0;
  x2 = (x2 + key[1]) | 0;
  x3 = (x3 + key[2] + 4) | 0;
  x1 = rotate(x1, 10) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 26) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 11) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 21) ^ (x2 = (x2 + x1) | 0);
  x1 = rotate(x1, 13) ^ (x0 = (x0 + x1) | 0);
  x3 = rotate(x3, 27) ^ (x2 = (x2 + x3) | 0);
  x3 = rotate(x3, 23) ^ (x0 = (x0 + x3) | 0);
  x1 = rotate(x1, 5) ^ (x2 = (x2 + x1) | 0);
  x0 = (x0 + key[0]) | 0;
  x1 = (x1 + key[1]) | 0;
  x2 = (x2 + key[2]) | 0;
  x3 = (x3 + key[3] + 5) | 0;
  out[0] = x0;
  out[1] = x1;
  out[2] = x2;
  out[3] = x3;
}
