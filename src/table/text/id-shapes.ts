// What an ID looks like, which may tell what it stands for.

export const isSequence = (id: string) => /^[ACGTUN]{20,}$/i.test(id);

/** OTU12, ASV_3 or a hash. */
export const isNumberedFeature = (id: string) =>
  /^((z?otu|asv|esv|sv|denovo|feature|taxon|species|sp|seq)[\W_]*\d+|[\da-f]{32}$)/i.test(id);

/** An ID that names no taxon. */
export const isFeatureCode = (id: string) =>
  isSequence(id) || isNumberedFeature(id) || !/\p{L}{3}/u.test(id);
