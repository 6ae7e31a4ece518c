/** How badly a move must be needed. The bar rises with the move's cells, and is half way up at `cells`. */
export interface Bar {
  least: number;
  most: number;
  cells: number;
}

export function barFor({ least, most, cells }: Bar, size: number): number {
  return least + ((most - least) * size) / (size + cells);
}
