/** The log of the odds that a logistic model gives. */
export function weigh(features: Record<string, number>, weights: Record<string, number>): number {
  return Object.entries(features).reduce((sum, [name, value]) => sum + value * (weights[name] ?? 0), weights.bias ?? 0);
}
