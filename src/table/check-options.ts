import { z } from 'zod';
import { checkRules, oneOf, text, whole } from '../common/option-rules.js';
import type { ReadOptions } from './options.js';

const texts = z.array(text, { error: 'an array of text' });

const RULES: Record<keyof ReadOptions, z.ZodType> = {
  // Files are checked as they are opened.
  metadata: z.unknown(),
  taxonomy: z.unknown(),
  samplesAs: oneOf(['rows', 'columns']),
  sheet: text,
  metadataSheet: text,
  label: text,
  rank: text,
  leaveOut: texts,
  samples: texts,
  where: texts,
  excludeTaxa: texts,
  minDepth: whole(0),
};

export function checkReadOptions(options: ReadOptions): void {
  checkRules(RULES, options);
}
