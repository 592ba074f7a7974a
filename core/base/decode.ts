/** Text as UTF-8 with no byte-order mark. UTF-16 is converted, with or without its mark. */
export function utf8Of(bytes: Buffer): Buffer {
  const [first, second, third, fourth] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return bytes.subarray(3);
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0 && fourth === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0 && third === 0);
  if (!littleEndian && !bigEndian) return bytes;
  return Buffer.from(new TextDecoder(littleEndian ? "utf-16le" : "utf-16be").decode(bytes));
}

/** Text that is mostly not valid UTF-8 is taken for Windows-1252, which older Windows programs write. */
export function stringOf(utf8: Buffer): string {
  const text = utf8.toString();
  if (!text.includes("\ufffd")) return text;
  const beyondAscii = text.slice(0, 1e6).match(/[^\p{ASCII}]/gu) ?? [];
  const invalid = beyondAscii.filter((character) => character === "\ufffd").length;
  return 2 * invalid > beyondAscii.length ? new TextDecoder("windows-1252").decode(utf8) : text;
}

export const decodeText = (bytes: Buffer): string => stringOf(utf8Of(bytes));

/** A piece of a user's file, short and printable, to quote in a message. */
export function quote(text: string): string {
  const printable = text.slice(0, 41).replace(/\p{Cc}/gu, "?");
  return `"${printable.length > 40 ? `${printable.slice(0, 40)}…` : printable}"`;
}
