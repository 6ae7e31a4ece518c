/** Whether measures count the species that the table lacks, or only its features. */
export const SPECIES_SETS = ['all', 'table'] as const;
