export const BACKENDS = ['auto', 'gpu', 'cpu'] as const;
