// A folder for the plans that the test files share, since each takes a minute to clear.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setUp({ provide }) {
  const { ONCEOVER_PX4, ONCEOVER_ARDUCOPTER, ONCEOVER_PLANS } = process.env;
  if (!ONCEOVER_PX4 && !ONCEOVER_ARDUCOPTER)
    throw new Error("Set ONCEOVER_PX4 or ONCEOVER_ARDUCOPTER to the folder in which that firmware was built.");
  const folder = ONCEOVER_PLANS ?? mkdtempSync(join(tmpdir(), "onceover-plans-"));
  provide("plans", folder);
  return () => ONCEOVER_PLANS || rmSync(folder, { recursive: true, force: true });
}
