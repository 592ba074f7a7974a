// The hook that use-built.js registers.
const ROOT = new URL("../../", import.meta.url).href;

export function resolve(specifier, context, next) {
  if (!/^\..*\.ts$/.test(specifier)) return next(specifier, context);
  const source = new URL(specifier, context.parentURL).href;
  return next(`${ROOT}dist/${source.slice(ROOT.length).replace(/ts$/, "js")}`, context);
}
