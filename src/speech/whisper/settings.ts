// The parts of the authors' JSON files that are used.
import { z } from 'zod';

const size = z.int().positive();
const token = z.int().nonnegative();

export const configSchema = z.object({
  d_model: size,
  num_mel_bins: size,
  vocab_size: size,
  encoder_layers: size,
  decoder_layers: size,
  encoder_attention_heads: size,
  decoder_attention_heads: size,
});
export type Config = z.infer<typeof configSchema>;

export const generationSchema = z.object({
  alignment_heads: z.array(z.tuple([token, token])).min(1),
  decoder_start_token_id: token,
  eos_token_id: token,
  no_timestamps_token_id: token,
  prev_sot_token_id: token,
  suppress_tokens: z.array(token),
  /** By names such as `<|de|>`. */
  lang_to_id: z.record(z.string(), token),
  task_to_id: z.object({ transcribe: token }),
});
export type Generation = z.infer<typeof generationSchema>;

export const tokenizerSchema = z.object({ model: z.object({ vocab: z.record(z.string(), token) }) });
