// The headings that pipelines and people give to columns, compared without case or punctuation.

// A name is usually put to many tests in a row, and a header may have millions.
let last = { name: '', bare: '' };

function heading(pattern: RegExp): (name?: string) => boolean {
  return (name = '') => {
    if (name.length > 40) return false;
    if (name !== last.name) last = { name, bare: name.toLowerCase().replace(/[^\p{L}\d]/gu, '') };
    return pattern.test(last.bare);
  };
}

export const namesFeatures = heading(
  /^((feature|z?otu|asv|esv|sv|taxon|taxa|species|observation|clade|amplicon|variant)s?(id|name)?|representativesequence)$/,
);

export const namesSamples = heading(/^(sample|site|plot|library|specimen)s?(id|name)?$/);

const namesEither = heading(/^(id|name|index|rownames?)$/);

export function namesIds(name?: string): boolean {
  return namesFeatures(name) || namesSamples(name) || namesEither(name);
}

export const namesCounts = heading(
  /^((read|raw|n|num)?(count|read)s?|abundance|freq(uency)?|value|n)$/,
);

export const namesTotal = heading(
  /^(grand|row|col|column|sample)?(total|sum)s?(reads|counts?|abundance)?$/,
);

export const namesLineage = heading(/^(consensus)?(taxonomy|taxon|lineage|classification)$/);

export const namesRank = heading(
  /^((super|sub|infra)?(domain|kingdom|phylum|division|class|order|family|genus|species)|supergroup|strain|(rank|taxonomy|tax|ta|level)\d{1,2})$/,
);

export const namesSequence = heading(/^(rep|representative|asv|otu)?seq(uence)?s?$/);

/** Numbers that are not counts. */
export const namesFigure = heading(
  /^(\w*confidence|(ncbi)?tax(on|onomy)?id|(seq|sequence)?length|p?ident(ity)?|evalue|bitscore|numotus)$/,
);

const SUMMARIES =
  'size|depth|total|sum|abundance|reads|counts?|freq(uency)?|prevalence|occurrences?|occupancy|spread|n?samples|richness|observed|max(imum)?|min(imum)?|mean|average|median|percent(age)?|length|identity|coverage|score|boot(strap)?|gc';
const COVARIATES =
  'year|month|week|day|date|time(point)?|age|bmi|weight|height|dose|elevation|altitude|lat(itude)?|lon(g|gitude)?|area|slope|distance|ph|temp(erature)?|salinity|moisture|rainfall|precipitation|replicate|rep|batch|block|plot|site|transect|cage|subject|patient|group|treatment|sex|run|lane|plate';

/**
 * A heading with one of the words, as in "Size", "soil_pH" or "Age (years)". With a digit or a
 * letter of its own, as in "Day 7" or "Site A", it is rather the name of a sample.
 */
function worded(words: string): (name: string) => boolean {
  const pattern = new RegExp(`^(${words})$`, 'i');
  return (name) =>
    name.length <= 40 &&
    !/\d|[\W_][A-Z]$/.test(name) &&
    name.split(/[^\p{L}]+|(?<=\p{Ll}{2})(?=\p{Lu})/u).some((word) => pattern.test(word));
}

/** A figure about the counts or the sequence of a row or column. */
export const namesSummary = worded(SUMMARIES);

/** That, or a fact about a sample. */
export const namesDescriptor = worded(`${SUMMARIES}|${COVARIATES}`);
