// What an ID looks like, which may tell what it stands for.

export const isSequence = (id: string) => /^[ACGTUN]{20,}$/i.test(id);

/** OTU12, ASV_3 or a hash. */
export const isNumberedFeature = (id: string) =>
  /^((z?otu|asv|esv|sv|denovo|feature|taxon|species|sp|seq)[\W_]*\d+|[\da-f]{32}$)/i.test(id);

/** An ID that names no taxon. */
export const isFeatureCode = (id: string) =>
  isSequence(id) || isNumberedFeature(id) || !/\p{L}{3}/u.test(id);

const DOMAIN = /^(bacteria|archaea|eukaryot[ae]|fungi|viruses)$/i;
const RANK_PREFIX = /^(sk|[dkpcofgs]|D_\d+)__/i;

/** `g__Bacillus`, `Bacteria;Firmicutes` or a domain alone. */
export const isLineage = (id: string) =>
  RANK_PREFIX.test(id) || DOMAIN.test(id) || /^\p{L}[^;=]*;\s*[\p{L}_][^=]*$/u.test(id);

/** What a classifier calls the reads that it cannot name below the domain, taken together. */
export function isUnclassified(id: string): boolean {
  const none =
    /^(un(classified|assigned|known|identified|mapped|annotated)|others?|no[ _]?(blast[ _])?hits?)([ _](reads|sequences|taxa|root|bacteria))?$/i;
  const [first, ...rest] = id.split(/\s*[;|]\s*/).map((step) => step.replace(RANK_PREFIX, ''));
  const isBlank = (step: string) => /^(_*|NA|\w+_unclassified)$/.test(step) || none.test(step);
  return rest.every(isBlank) && (none.test(first) || (DOMAIN.test(first) && rest.length > 0));
}

/** A run, experiment or sample of the public archives. */
export const isAccession = (id: string) => /^([SED]R[RSX]\d{5}|SAM[NED][A-Z]?\d{4})/i.test(id);

/** A capitalised word with a Latin ending, alone or leading a name. So is Australia. */
export const isLatin = (id: string) =>
  /^\[?[A-Z][a-z]+(us|a|ae|um|is|es|as|on|er|[aeiy]x|o)\]?($|[ ._])/.test(id);

/** `Carabus auratus`, also as R writes it. */
export const isBinomial = (id: string) =>
  isLatin(id) &&
  /^\S+?[ ._]([a-z]{2,}(us|a|ae|um|is|es|i|[ae]ns|[eou]r|[lrs]e|on|x)|spp?\.?\d*)($|[ ._])/.test(
    id,
  );

/** A name with an ending that only taxa have. */
export const isTaxonName = (id: string) =>
  /^[A-Z][a-z]*(aceae|idae|ales|ota|[ce]etes|cutes|acter(ium|ia)?|occus|acillus|monas|[^b]ella|oides|spira|ibrio|myces|plasma|idium|ichia)($|[ ._])/.test(
    id,
  );
