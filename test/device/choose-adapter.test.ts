import { describe, expect, it } from 'vitest';
import { chooseAdapter, listDevices, setPlatform, withCompute } from '../../src/device/compute.js';
import { InputError } from '../../src/common/errors.js';
import { tellApart } from '../../src/node/adapters.js';

const [card, otherCard] = ['NVIDIA L4', 'Intel Arc'];
const [llvmpipe, swiftShader] = ['llvmpipe (LLVM 15)', 'SwiftShader Device'];

/** Pretends that the machine has these adapters; returns the names that a search got to. */
function machineWith(...names: string[]) {
  const reached: string[] = [];
  setPlatform({
    cores: 3,
    advice: async () => 'Install a driver.',
    async *adapters() {
      for (const name of names) {
        reached.push(name);
        const software = name === llvmpipe || name === swiftShader;
        yield { name, api: 'vulkan', software, request: async () => null };
      }
    },
  });
  return reached;
}

describe('the choice of an adapter', () => {
  it.each([
    [{}, [swiftShader, llvmpipe, card, otherCard], card],
    [{}, [swiftShader, llvmpipe], llvmpipe],
    [{}, [swiftShader], undefined],
    [{}, [], undefined],
    [{ backend: 'gpu' }, [swiftShader, llvmpipe], llvmpipe],
    [{ backend: 'gpu' }, [swiftShader], swiftShader],
    [{ backend: 'cpu' }, [card], undefined],
    [{ adapter: 'intel' }, [card, otherCard], otherCard],
    [{ adapter: 'SWIFT' }, [card, llvmpipe, swiftShader], swiftShader],
    [{ adapter: llvmpipe }, [card, llvmpipe], llvmpipe],
    [{ adapter: 'nvidia l4' }, ['NVIDIA L40', card], card],
  ])('with %j among %j is %s', async (options, names, chosen) => {
    machineWith(...names);
    expect((await chooseAdapter(options))?.name).toBe(chosen);
  });

  it('loads no more drivers once it has a card', async () => {
    const reached = machineWith(card, llvmpipe);
    await chooseAdapter({});
    expect(reached).toEqual([card]);
  });

  it.each([
    [{ backend: 'gpu' }, [], 'Install a driver.'],
    [{ adapter: 'radeon' }, [card], `Choose from "${card}"`],
    [{ backend: 'cuda' }, [card], 'auto, gpu, cpu'],
    [{ backend: 'cpu', adapter: 'nvidia' }, [card], 'uses no adapter'],
    [{ threads: 0 }, [], 'threads'],
  ])('refuses %j among %j', async (options, names, cure) => {
    machineWith(...names);
    await expect(chooseAdapter(options)).rejects.toThrow(InputError);
    await expect(chooseAdapter(options)).rejects.toThrow(cure);
  });
});

it('lists cards that Dawn cannot tell apart, and never opens one for the other', async () => {
  const names = ['RTX 3060 Ti', 'RTX 3060', 'RTX 3060 Ti', 'Intel Arc'];
  const listed = tellApart(names.map((name) => ({ name, api: 'vulkan' })));
  setPlatform({
    cores: 1,
    advice: async () => '',
    async *adapters() {
      for (const one of listed) yield { ...one, software: false, request: async () => null };
    },
  });
  expect((await listDevices()).adapters.map(({ name, hiddenBy }) => [name, hiddenBy])).toEqual([
    ['RTX 3060 Ti', undefined],
    ['RTX 3060', 'RTX 3060 Ti'],
    ['RTX 3060 Ti #2', 'RTX 3060 Ti'],
    ['Intel Arc', undefined],
  ]);
  for (const adapter of ['RTX 3060', '#2']) {
    await expect(chooseAdapter({ adapter })).rejects.toThrow('while "RTX 3060 Ti" is visible');
  }
});

it('falls back to every core, and says how to do better', async () => {
  machineWith(swiftShader);
  expect(await withCompute({}, async (compute) => compute)).toEqual({ kind: 'cpu', threads: 3 });
  expect(await listDevices()).toMatchObject({
    auto: { backend: 'cpu', adapter: null },
    advice: 'Install a driver.',
  });
});
