export function isCamPlusPlus(voiceModel: string): boolean {
  return voiceModel.startsWith('campplus:');
}
