// The layers of src/, top first. A folder imports only from the rows below its own.
const LAYERS = [
  ['cli'],
  ['node'],
  ['web'],
  ['report'],
  ['evaluation', 'simulation', 'store'],
  ['forecast', 'comparison', 'effects', 'traits'],
  ['posterior'],
  ['fit'],
  ['sampler'],
  ['diagnostics'],
  ['run', 'device'],
  ['model', 'formula', 'mcmc'],
  ['table', 'random'],
  ['numeric'],
  ['common'],
];

const inside = (folders) => `^src/(${folders.join('|')})/`;

export default {
  forbidden: [
    { name: 'no-circle', severity: 'error', from: {}, to: { circular: true } },
    ...LAYERS.map((row, i) => ({
      name: 'imports-point-down',
      severity: 'error',
      from: { path: inside(row) },
      to: { path: '^src/', pathNot: ['^src/$1/', inside(LAYERS.slice(i + 1).flat())] },
    })),
    {
      name: 'folder-has-a-layer',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: inside(LAYERS.flat()) },
      to: {},
    },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
