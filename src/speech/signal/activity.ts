/** What each frame of some audio holds. */
export interface VoiceActivity {
  /** 1 for speech, otherwise 0. */
  speech: Uint8Array;
  levels: Float32Array;
}

/** Speech with no long pause in it, by one person or several. */
export interface SpeechRegion extends VoiceActivity {
  /** The frame of the recording at which it begins. */
  start: number;
  samples: Int16Array;
}
