import { version } from '../../../package.json';
import { DEFAULT_LAYER_PRIORS, DEFAULT_PRIORS } from '../../model/priors.js';
import { drawsPerChain } from '../../store/tables.js';
import type { Run } from '../../run/types.js';
import { describeDiagnostics } from '../../fit/assess.js';
import { commandLine } from '../../common/shell.js';
import { counted, quote } from '../../common/wording.js';
import { fixed } from '../numbers.js';
import { note, paragraph, type Block, type Section } from '../section.js';
import type { Results } from '../types.js';
import { comparisonSentences, referencesCitedIn } from './methods-comparison.js';
import { layerSentences } from './methods-layers.js';

const REFERENCES = [
  'James, L. F., Lee, J. and Pandey, A. (2025). Poisson Hierarchical Indian Buffet Processes, ' +
    'with Indications for Microbiome Species Sampling Models. arXiv:2502.01919.',
  'Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021). ' +
    'Rank-normalization, folding, and localization: an improved R-hat for assessing convergence ' +
    'of MCMC. Bayesian Analysis 16, 667–718.',
];

const MODELS = {
  flexible: 'generalised gamma processes at both levels, allowing a finite pool of species',
  gg: 'generalised gamma processes at both levels',
  gamma: 'gamma processes at both levels',
};

const SAMPLERS = {
  marginal: 'with the latent clusters summed out',
  gibbs: 'by the paper’s Gibbs sampler',
};

const USUAL_PRIORS = { ...DEFAULT_PRIORS, ...DEFAULT_LAYER_PRIORS };

function changedPriors({ settings }: Run): string[] {
  return Object.entries(settings.priors).flatMap(([name, { mean, sd }]) => {
    const usual = USUAL_PRIORS[name as keyof typeof USUAL_PRIORS];
    return mean === usual.mean && sd === usual.sd ? [] : [`${name}=${mean},${sd}`];
  });
}

function exposureSentence({ settings: { exposure, exposureFormula } }: Run): string {
  if (exposureFormula !== undefined)
    return `Exposure within groups followed the formula ${exposureFormula}.`;
  if (exposure === 'depth')
    return 'Exposures within a group were proportional to sequencing depth.';
  if (exposure === 'equal') return 'Every sample had an exposure of 1.';
  return Number.isNaN(Number(exposure))
    ? `Exposures were taken from ${quote(String(exposure))}.`
    : `Every sample had an exposure of ${exposure}.`;
}

function modelSentences(run: Run): string[] {
  const { study, counts, settings } = run;
  const taxa = settings.speciesRank ? `taxa at the rank of ${settings.speciesRank}` : 'features';
  const pooling =
    settings.groupBy === undefined
      ? 'Each sample formed its own group.'
      : `Samples were pooled by ${quote(settings.groupBy)} into ${counted(counts.groupNames.length, 'group')}.`;
  const priors = changedPriors(run);
  return [
    `Counts of ${fixed(study.table.featureIds.length)} ${taxa} in ` +
      `${counted(study.table.sampleIds.length, 'sample')} were analysed without rarefying under ` +
      `the Poisson Hierarchical Indian Buffet Process (James, Lee and Pandey 2025), with ` +
      `${MODELS[settings.model]}, in phibp ${version}.`,
    pooling,
    settings.groupBy === undefined && settings.exposure === 'depth' ? '' : exposureSentence(run),
    ...layerSentences(run),
    `The tilting parameters ζ were ${settings.zeta === 'learn' ? 'estimated' : `fixed at ${settings.zeta}`}, ` +
      `and the priors were the defaults${priors.length > 0 ? ` except (name=mean,sd) ${priors.join('; ')}` : ''}.`,
  ];
}

function samplingSentences(run: Run): string[] {
  const { chains, warmup, thin, seed, sampler, speciesRank } = run.settings;
  const how = speciesRank ? 'with the features as observed clusters' : SAMPLERS[sampler];
  return [
    `The posterior was sampled by Markov chain Monte Carlo ${how}: ${counted(chains, 'chain')} of ` +
      `${counted(drawsPerChain(run), 'draw')} after ${counted(warmup, 'warm-up iteration')}` +
      `${thin > 1 ? `, keeping one iteration in ${thin}` : ''} (seed ${seed}).`,
    `The chains ${run.converged ? 'met' : 'did not meet'} the convergence criteria of Vehtari et ` +
      `al. (2021) (${describeDiagnostics(run.summary)}).`,
  ];
}

function resultSentences(results: Results): string[] {
  const { diversity, questions } = results;
  const unseen = questions.species === 'table' ? '' : 'and of the species that no sample showed, ';
  return [
    diversity &&
      `Diversity was computed from ${counted(diversity.drawCount, 'posterior draw')} of the rate ` +
        `of every observed species in every group, zero counts included, ${unseen}and is given as the ` +
        'posterior mean with a central 95% credible interval.',
    ...comparisonSentences(results),
  ].map((sentence) => sentence ?? '');
}

/** The fit as a command, with what the defaults came to. */
export function settingsCommand(run: Run): string {
  const { study, settings, backend } = run;
  const { groupBy, exposure, model, zeta, sampler, chains, warmup, thin, seed, shard } = settings;
  const { exposureFormula, exposureScope, exposureNoise, speciesRank, unassigned } = settings;
  const flags = {
    ...{ metadata: study.metadata.columns.length > 0 ? 'METADATA' : undefined, groupBy },
    ...{ exposure, exposureFormula, exposureScope, exposureNoise, speciesRank, unassigned },
    ...{
      model,
      zeta,
      detection: settings.detection ?? 'none',
      habitat: settings.habitat ?? 'none',
    },
    ...{ sampler, chains, superchains: settings.superchains },
    ...{ shard: shard && `${shard.index}/${shard.count}`, warmup, draws: drawsPerChain(run), thin },
    ...{ keep: settings.keep, seed, backend },
  };
  const words = Object.entries(flags).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (value === undefined || value === false) return [];
    return value === true ? [flag] : [flag, String(value)];
  });
  const priors = changedPriors(run).flatMap((prior) => ['--prior', prior]);
  return commandLine(['fit', study.source.name, '--out', 'RUN', ...words, ...priors]);
}

export function methodsSection(results: Results): Section {
  const { run, questions } = results;
  const sentences = [
    ...modelSentences(run),
    ...samplingSentences(run),
    ...resultSentences(results),
  ];
  const given: Block[] =
    questions.command === undefined
      ? []
      : [paragraph('This report was made by:'), { kind: 'command', text: questions.command }];
  return {
    id: 'methods',
    title: 'Methods',
    blocks: [
      paragraph(sentences.filter(Boolean).join(' ')),
      ...[...REFERENCES, ...referencesCitedIn(sentences.join(' '))].sort().map(note),
      ...given,
      paragraph('The settings of the fit, apart from any that select parts of the table:'),
      { kind: 'command', text: settingsCommand(run) },
      note(`The chains ran on ${run.backend === 'cpu' ? 'the CPU' : run.adapter}.`),
    ],
  };
}
