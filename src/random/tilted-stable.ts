// Exact draws of Y with density proportional to yⁿ e^(−y) f(y), where f is the positive stable
// density with Laplace exponent (w/α) t^α. The cost is bounded in n and w.
//
// Kanter's representation ties a stable variable to an exponential E and a uniform angle. With
// β = 1 − α and s = log Z(angle) from zolotarev.ts,
//
//   β log E + α log Y = s + log w + β log(β/α).
//
// So the target is a Gamma(1) variable E, a Gamma(n) variable Y and the angle, independent but
// for that one constraint. For any tilt k it is equally Gamma(1 + kβ), Gamma(n + kα) and an angle
// with density e^(−ks). The sampler proposes the angle and the narrower of the two gamma
// variables, solves the constraint for the wider one, and accepts by its density. The envelope
// has two pieces, each exponential in the angle's depth and each with a tilt of its own.
//
// shaders/random/tilted-stable.wgsl is the twin, and takes the same random words in the same order.

import { exp, expm1, expm1Over, log, log1p } from '../numeric/quick.js';
import type { Stream } from './stream.js';
import { logGamma, normal } from './variates.js';
import { depthNear, logZolotarev, logZolotarevAtDepth } from './zolotarev.js';

/** Up to this w/α, a zero count is drawn by plain rejection, which accepts with chance e^(−w/α). */
export const PLAIN_LIMIT = 1.5;

/** Positive α below this is raised to it, which moves the law by less than the uniforms resolve. */
export const LEAST_ALPHA = 1e-8;

/** With n ≥ 1, a smaller log w changes Y by less than 10⁻¹⁵. */
const LEAST_LOG_WEIGHT = -40;

/** The two gamma laws under one tilt. */
interface Tilted {
  tilt: number;
  shapeE: number;
  shapeY: number;
  /** The value of s at which both gamma variables can sit at their modes. */
  level: number;
}

interface Envelope {
  alpha: number;
  /** Whether Y is the variable that is proposed. */
  proposeY: boolean;
  /** The depth at which the pieces meet, and the slope of the chord of s from 0 to there. */
  junction: number;
  chord: number;
  left: Tilted;
  right: Tilted;
  leftChance: number;
}

function tilted(alpha: number, logWeight: number, count: number, tilt: number): Tilted {
  const beta = 1 - alpha;
  const shapeE = alpha + (tilt + 1) * beta;
  const shapeY = count + tilt * alpha;
  const level = beta * log((shapeE * alpha) / beta) + alpha * log(shapeY) - logWeight;
  return { tilt, shapeE, shapeY, level };
}

/** The positive tilt whose level is 0, by Newton's method in log k, which falls to the root. */
function saddle(alpha: number, logWeight: number, count: number): Tilted {
  const beta = 1 - alpha;
  let at = tilted(alpha, logWeight, count, exp(logWeight) / alpha);
  for (let step = 0; step < 12; step++) {
    const { tilt, shapeE, shapeY, level } = at;
    const slope = tilt * ((beta * beta) / shapeE + (alpha * alpha) / shapeY);
    at = tilted(alpha, logWeight, count, tilt * exp(-level / slope));
    if (level < 1e-4) break;
  }
  return at;
}

/** The squared width of the log of a gamma variable, as its mass over its peak. */
function squaredWidth(shape: number): number {
  return (1 + 1 / (2 * Math.PI * shape)) / shape;
}

/** The log mass of Marsaglia and Tsang's envelope for a log-gamma density with peak 1, less a constant. */
function logProposalMass(shape: number): number {
  const shift = shape < 1 ? 2 / 3 : -1 / 3;
  const core = shape * log1p(shift / shape) - shift - 0.5 * log(shape + shift);
  return shape < 1 ? core + log1p(shift / shape) : core;
}

/** The log height of a piece where s = `level`, less a constant. Needs n ≥ 1. */
function logHeight(piece: Tilted, alpha: number, count: number, proposeY: boolean, level: number) {
  const { tilt, shapeE, shapeY } = piece;
  const peaks = log(shapeE) + count * log1p((tilt * alpha) / count) - tilt;
  return tilt * (piece.level - level) + peaks + logProposalMass(proposeY ? shapeY : shapeE);
}

/** The slope in depth of the left piece's log density. A negative tilt takes s at its chord. */
function leftSlope(left: Tilted, chord: number): number {
  return Math.max(-left.tilt, 0) * chord - 1;
}

function buildEnvelope(alpha: number, logWeight: number, count: number): Envelope {
  const beta = 1 - alpha;
  const untilted = tilted(alpha, logWeight, count, 0);
  const centre = untilted.level > 0 ? untilted : saddle(alpha, logWeight, count);
  const proposeY =
    alpha * alpha * squaredWidth(centre.shapeY) < beta * beta * squaredWidth(centre.shapeE);

  // A count far above what w leads one to expect comes from one large jump: the angle then lies
  // near π, where s is the untilted level, and the pieces rise to that point and fall from it.
  const width = Math.sqrt(beta * beta + (alpha * alpha) / Math.max(count, 1));
  const jump = untilted.level > 0.5 * width;
  const left = jump ? tilted(alpha, logWeight, count, -Math.max(1, 0.7 / width)) : centre;
  const right = jump ? tilted(alpha, logWeight, count, 0.7 / width) : centre;
  const junction = depthNear(alpha, jump ? untilted.level : 1 / Math.max(centre.tilt, 0.25));
  const level = logZolotarevAtDepth(alpha, junction);
  const chord = level / junction;

  const step = jump
    ? logHeight(left, alpha, count, proposeY, level) -
      logHeight(right, alpha, count, proposeY, level)
    : centre.tilt * level;
  const slope = leftSlope(left, chord);
  const leftLength = expm1Over(-Math.abs(slope), junction);
  const logOdds =
    step + Math.max(-slope * junction, 0) + log(leftLength * (1 + right.tilt * chord));
  const leftChance = 1 / (1 + exp(-logOdds));
  return { alpha, proposeY, junction, chord, left, right, leftChance };
}

function proposeDepth(envelope: Envelope, onLeft: boolean, uniform: number): number {
  const { junction, chord, left, right } = envelope;
  if (!onLeft) return junction - log(uniform) / (1 + right.tilt * chord);
  const slope = leftSlope(left, chord);
  const decay = Math.max(Math.abs(slope), 1e-6);
  const distance = -log1p(uniform * expm1(-decay * junction)) / decay;
  return slope > 0 ? junction - distance : distance;
}

/** One try, which takes two blocks of words: log Y, or NaN if it is rejected. */
function tryEnvelope(stream: Stream, envelope: Envelope): number {
  const { alpha, proposeY, chord } = envelope;
  const z = normal(stream);
  const logThreshold = log(stream.uniform32());
  const boost = log(stream.uniform32());
  const onLeft = stream.uniform32() < envelope.leftChance;
  const depth = proposeDepth(envelope, onLeft, stream.uniform32());
  stream.word();
  stream.word();

  const { tilt, shapeE, shapeY, level } = onLeft ? envelope.left : envelope.right;
  const shape = proposeY ? shapeY : shapeE;
  const shift = shape < 1 ? 2 / 3 : -1 / 3;
  const t = z / Math.sqrt(9 * (shape + shift));
  if (t <= -1) return NaN;
  const logCube = 3 * log1p(t);
  const gammaFit = 0.5 * z * z + (shape + shift) * (logCube - expm1(logCube));

  // Both variables are logs of their ratios to their shapes.
  const s = logZolotarevAtDepth(alpha, depth);
  const proposed = log1p(shift / shape) + logCube + (shape < 1 ? boost / shape : 0);
  const share = proposeY ? alpha : 1 - alpha;
  const solved = (s - level - share * proposed) / (1 - share);
  const solvedFit = (proposeY ? shapeE : shapeY) * (solved - expm1(solved));
  const angleFit = -tilt * (onLeft && tilt > 0 ? s : s - chord * depth);
  const accepted = logThreshold < gammaFit + solvedFit + angleFit;
  return accepted ? log(shapeY) + (proposeY ? proposed : solved) : NaN;
}

/** Proposes the stable variable itself, and accepts it with chance e^(−Y). */
function plainRejection(stream: Stream, alpha: number, logWeight: number): number {
  const beta = 1 - alpha;
  for (;;) {
    const coarse = stream.uniform32();
    const exponential = -log1p(-stream.uniform32());
    const limit = -log1p(-stream.uniform32());
    // A rare species owes its mean to angles very near π, so these get a second word.
    const far = coarse + (stream.uniform32() - 0.5) * 2 ** -23;
    const s = logZolotarev(alpha, 1 - coarse, far);
    const logY = (s + logWeight + beta * log(beta / (alpha * exponential))) / alpha;
    if (logY < log(limit)) return logY;
  }
}

/**
 * The log of a variate with density proportional to y^count e^(−y) f(y), for 0 ≤ α < 1. With a
 * count of 0 it is the tilted stable variable T with E e^(−tT) = exp(−w ((1 + t)^α − 1) / α).
 */
export function logTiltedStable(
  stream: Stream,
  alpha: number,
  logWeight: number,
  count = 0,
): number {
  if (!(alpha >= 0 && alpha < 1 && logWeight < 100)) {
    throw new RangeError(`Tilted stable law with index ${alpha} and log weight ${logWeight}`);
  }
  if (alpha === 0) return logGamma(stream, count + exp(Math.max(logWeight, -600)));
  const index = Math.max(alpha, LEAST_ALPHA);
  if (count === 0 && exp(logWeight) <= PLAIN_LIMIT * index) {
    return plainRejection(stream, index, logWeight);
  }
  const envelope = buildEnvelope(index, Math.max(logWeight, LEAST_LOG_WEIGHT), count);
  for (;;) {
    const logY = tryEnvelope(stream, envelope);
    if (!Number.isNaN(logY)) return logY;
  }
}
