// A caution is said once on the page, where the reader first meets it.
import type { Block, Outline } from './section.js';

export function withCautionsOnce({ warnings, findings, sections }: Outline): Outline {
  const said = new Set(warnings);
  const isNew = (text: string) => !said.has(text) && Boolean(said.add(text));
  const once = (block: Block): Block[] => {
    if (block.kind === 'caveat') return isNew(block.text) ? [block] : [];
    return block.kind === 'figure'
      ? [{ ...block, pageCaveats: block.caveats?.filter(isNew) }]
      : [block];
  };
  return {
    warnings,
    findings: findings.map((finding) => ({ ...finding, caveats: finding.caveats?.filter(isNew) })),
    sections: sections.map((section) => ({ ...section, blocks: section.blocks.flatMap(once) })),
  };
}
