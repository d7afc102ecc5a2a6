/** One step of a test that tells a story, in which each step goes on from the last. A failure names its step. */
export async function step(name, work) {
  try {
    await work();
  } catch (error) {
    error.message = `In the step "${name}": ${error.message}`;
    throw error;
  }
}

/** For a test with many steps. */
export const STORY = { timeout: 600_000 };
