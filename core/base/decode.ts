import { isUtf8 } from "node:buffer";

/** UTF-16 with no byte-order mark shows in the zeros of its first letters. */
function utf16Of([first, second, third, fourth]: Buffer): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0 && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0 && third === 0)) return "utf-16be";
  return undefined;
}

/** Text as UTF-8 with no byte-order mark. UTF-16 is converted, with or without its mark. */
export function utf8Of(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const utf16 = utf16Of(bytes);
  return utf16 ? Buffer.from(new TextDecoder(utf16).decode(bytes)) : bytes;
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

/** A warning, in a list of one, where the bytes are not UTF-8 and have no mark that says what they are. */
export function encodingWarnings(bytes: Buffer): string[] {
  const remedy = "If a name looks wrong, save the file as UTF-8.";
  if (utf16Of(bytes))
    return bytes[0]! >= 0xfe ? [] : [`Its encoding is not marked, and is guessed to be UTF-16. ${remedy}`];
  if (isUtf8(bytes)) return [];
  return [`Its encoding is not UTF-8, so its accented letters are guessed to be Windows-1252. ${remedy}`];
}

/** A piece of a user's file, short and printable, to quote in a message. */
export function quote(text: string): string {
  const printable = text.slice(0, 41).replace(/\p{Cc}/gu, "?");
  return `"${printable.length > 40 ? `${printable.slice(0, 40)}…` : printable}"`;
}
