export const SPECIES_RANKS = [
  'domain',
  'phylum',
  'class',
  'order',
  'family',
  'genus',
  'species',
] as const;
export const UNASSIGNED_RULES = ['parent', 'own', 'drop'] as const;
export type SpeciesRank = (typeof SPECIES_RANKS)[number];
export type UnassignedRule = (typeof UNASSIGNED_RULES)[number];

export const RANK_PLURALS: Record<SpeciesRank, string> = {
  domain: 'domains',
  phylum: 'phyla',
  class: 'classes',
  order: 'orders',
  family: 'families',
  genus: 'genera',
  species: 'species',
};
