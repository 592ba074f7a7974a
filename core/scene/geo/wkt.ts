/** One bracketed term of well-known text, such as UNIT["foot",0.3048]. */
export interface WktNode {
  keyword: string;
  values: string[];
  children: WktNode[];
  /** The term as it was written. */
  text: string;
}

const TOKEN = /(\w+)\s*[[(]|([\])])|"((?:[^"]|"")*)"|([^\s,[\]()"]+)/g;
const DEEPEST = 30;

/** Undefined where the text is not WKT or its brackets do not close. */
export function parseWkt(text: string): WktNode | undefined {
  const open: { node: WktNode; from: number }[] = [];
  for (const { 1: keyword, 2: close, 3: quoted, 4: bare, index } of text.matchAll(TOKEN)) {
    const top = open.at(-1);
    if (keyword) {
      const node: WktNode = { keyword: keyword.toUpperCase(), values: [], children: [], text: "" };
      top?.node.children.push(node);
      if (open.push({ node, from: index }) > DEEPEST) return undefined;
    } else if (!top) return undefined;
    else if (!close) top.node.values.push(quoted ?? bare!);
    else {
      top.node.text = text.slice(top.from, index + 1);
      if (open.length === 1) return top.node;
      open.pop();
    }
  }
  return undefined;
}

/** The first term with such a keyword, outermost first. */
export function findWkt(root: WktNode, keyword: RegExp): WktNode | undefined {
  const queue = [root];
  for (const node of queue) {
    if (keyword.test(node.keyword)) return node;
    queue.push(...node.children);
  }
  return undefined;
}
