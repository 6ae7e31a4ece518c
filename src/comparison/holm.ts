/** Holm's (1979) adjustment, which bounds the chance of any false finding among the tests. */
export function holm(pValues: readonly number[]): number[] {
  const order = [...pValues.keys()]
    .filter((i) => !Number.isNaN(pValues[i]))
    .sort((a, b) => pValues[a] - pValues[b]);
  const adjusted = pValues.map(() => NaN);
  let highest = 0;
  order.forEach((i, rank) => {
    highest = Math.max(highest, (order.length - rank) * pValues[i]);
    adjusted[i] = Math.min(highest, 1);
  });
  return adjusted;
}
