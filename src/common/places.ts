/** The places at which each label occurs, in the order in which the labels first do. */
export function placesOf<Label>(labels: ArrayLike<Label>): Map<Label, number[]> {
  const places = new Map<Label, number[]>();
  Array.from(labels).forEach((label, place) => {
    if (!places.get(label)?.push(place)) places.set(label, [place]);
  });
  return places;
}
