import { errorMessage } from '../../../system-errors.ts';

export interface Finding {
  level: 'ok' | 'warn' | 'fail' | 'skip';
  /** What was found and, unless all is well, what to do. */
  text: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const warn = (text: string): Finding => ({ level: 'warn', text });
export const fail = (text: string): Finding => ({ level: 'fail', text });
export const skip = (text: string): Finding => ({ level: 'skip', text });

/** A check that throws has failed, and the others still run. */
export async function attempt(check: () => Finding | Promise<Finding>): Promise<Finding> {
  try {
    return await check();
  } catch (error) {
    return fail(errorMessage(error));
  }
}
