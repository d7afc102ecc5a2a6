export type Queue = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Gives a function that runs each task after the one before has ended, however that ended. */
export function oneAtATime(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
