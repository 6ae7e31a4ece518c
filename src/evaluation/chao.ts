/**
 * The number of new species in `moreReads` further reads, by the extrapolation of Chao et al.
 * (2014) that iNEXT uses for abundance data. `totals` holds each species' count.
 */
export function chao1NewSpecies(totals: Iterable<number>, moreReads: number): number {
  let reads = 0;
  let singletons = 0;
  let doubletons = 0;
  for (const total of totals) {
    reads += total;
    if (total === 1) singletons++;
    if (total === 2) doubletons++;
  }
  const ratio =
    doubletons > 0 ? singletons ** 2 / (2 * doubletons) : (singletons * (singletons - 1)) / 2;
  const unseen = ((reads - 1) / reads) * ratio;
  if (!(unseen > 0)) return 0;
  const chancePerRead = singletons / (reads * unseen + singletons);
  return -unseen * Math.expm1(moreReads * Math.log1p(-chancePerRead));
}
