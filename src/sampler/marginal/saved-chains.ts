// The part of a sampler's state that is laid out chain by chain.
import type { SamplerState } from '../../run/types.js';
import type { Chain } from './chain.js';

export function saveChains(chains: readonly Chain[], rates: readonly Float32Array[]): SamplerState {
  const logRates = new Float32Array(rates[0].length * rates.length);
  rates.forEach((own, c) => logRates.set(own, c * own.length));
  return { chains: Float64Array.from(chains.flatMap((chain) => chain.save())), logRates };
}

/** Returns each chain's rates. */
export function restoreChains(chains: readonly Chain[], state: SamplerState): Float32Array[] {
  const part = <T extends Float32Array | Float64Array>(all: T, c: number) => {
    const size = all.length / chains.length;
    return all.subarray(c * size, (c + 1) * size) as T;
  };
  chains.forEach((chain, c) => chain.restore(part(state.chains as Float64Array, c)));
  return chains.map((_, c) => part(state.logRates as Float32Array, c));
}
