export { decodeMedia, decodeSeparately } from './decode.ts';
export { encodeOpus } from './encode.ts';
export type { DecodedMedia, EncodedOpus, MediaOptions } from './types.ts';
