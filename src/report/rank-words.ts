// The model's species are a run's genera if it was fitted at that rank, and its report says so.
import { RANK_PLURALS, type SpeciesRank } from '../table/taxa/names.js';
import { capitalised } from './classes.js';
import type { Block, Section } from './section.js';

/** Quoted text and commands, which stay, or the word with what stands before it if that makes it singular. */
const SPECIES =
  /"[^"]*"|`[^`]*`|(?<![\w-])((?:a|each|every|one|per|1) (?:new |observed )?)?(species)(?![\w[-])('?)/gi;
const SINGULAR_PHRASE = /^(?:the species (?:is|has)|.{0,4}species accumulation)\b/i;
/** These explain what the model takes for a species, or cite its title. */
const LITERAL_SECTIONS = ['methods', 'strains'];

/** One of phibp's own sentences or labels, in which users' words are quoted. */
export function inRankWords(text: string, rank: SpeciesRank = 'species'): string {
  if (rank === 'species') return text;
  return text.replace(SPECIES, (whole, before = '', word = '', owns = '', at: number) => {
    const after = text.slice(at + whole.length);
    if (word === '' || /^ (?:here|are taxa)\b/.test(after)) return whole;
    const noun =
      before || owns || SINGULAR_PHRASE.test(text.slice(Math.max(0, at - 4)))
        ? rank
        : RANK_PLURALS[rank];
    const article = noun === 'order' ? before.replace(/^(a) $/i, '$1n ') : before;
    return `${article}${word === 'Species' ? capitalised(noun) : noun}${owns && "'s"}`;
  });
}

export function sectionInRankWords(section: Section, rank?: SpeciesRank): Section {
  if (rank === undefined || LITERAL_SECTIONS.includes(section.id)) return section;
  const say = (text: string) => inRankWords(text, rank);
  const reword = (block: Block): Block => {
    switch (block.kind) {
      case 'figure': {
        const [title, level, caption] = [block.title, block.level, block.caption].map(say);
        return { ...block, title, level, caption, caveats: block.caveats?.map(say) };
      }
      case 'table':
        return {
          ...block,
          title: say(block.title),
          level: block.level && say(block.level),
          header: block.header.map(say),
        };
      case 'facts':
        return {
          ...block,
          facts: block.facts.map(([name, value]) => [
            say(name),
            name === 'Taxonomy' ? say(value) : value,
          ]),
        };
      case 'command':
        return block;
      default:
        return { ...block, text: say(block.text) };
    }
  };
  return {
    ...section,
    title: say(section.title),
    findings: section.findings?.map(({ headline, detail, caveats }) => {
      return { headline: say(headline), detail: say(detail), caveats: caveats?.map(say) };
    }),
    blocks: section.blocks.map(reword),
  };
}
