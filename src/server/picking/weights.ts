// Written by tools/fit-picking.ts. summary.ts and chapters.ts say what each feature measures.

export const SUMMARY_WEIGHTS = {
  bias: -1.68,
  terms: 0.2,
  saidOnlyHere: -0.88,
  justSaid: -0.97,
  lengthAround: 0.78,
  forTheGroup: 0.34,
  personal: -0.12,
  wish: 0.36,
  condition: -0.33,
  denial: -0.48,
  argument: -0.42,
  figure: 1,
};

export const CHAPTER_WEIGHTS = {
  bias: -3.51,
  wordChange: 0.47,
  voiceChange: 0.82,
  opensHere: 0.43,
  opensNearby: 1.18,
  closes: 1.15,
  procedure: 0.57,
};
