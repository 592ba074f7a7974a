export const count = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** Never shows a part as all or as nothing. */
export function percent(value: number): string {
  if (value > 0 && value < 0.05) return "<0.1 %";
  return `${(value < 100 ? Math.min(value, 99.9) : value).toFixed(1)} %`;
}

export function metres(value: number): string {
  if (Math.abs(value) >= 10_000) return `${(value / 1000).toFixed(1)} km`;
  return `${Math.abs(value) >= 100 ? count(value) : value.toFixed(Math.abs(value) >= 10 ? 1 : 2)} m`;
}

export const area = (valueM2: number): string =>
  `${valueM2 >= 100 ? count(valueM2) : valueM2 >= 1 ? valueM2.toFixed(1) : Number(valueM2.toPrecision(2))} m²`;

export function duration(valueS: number): string {
  const [seconds, minutes] = [Math.round(valueS), Math.round(valueS / 60)];
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** As on a stopwatch: 4:05, or 1:04:05. */
export function clock(timeS: number): string {
  const seconds = Math.max(0, Math.round(timeS));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const twoDigits = (value: number) => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

export const place = (positionM: readonly number[]): string =>
  `(${positionM.map((value) => Number(value.toFixed(1))).join(", ")})`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const sentence = (text: string): string => capitalised(text.trim()).replace(/([^.!?])$/, "$1.");

/** A sentence as part of another. */
export const asClause = (text: string): string => text.charAt(0).toLowerCase() + text.slice(1).replace(/\.$/, "");
