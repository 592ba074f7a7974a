/** Reports how far a named step has come, from 0 to 1. A step ends at 1 or when another begins. */
export type Progress = (step: string, fraction: number) => void;

export const noProgress: Progress = () => {};
