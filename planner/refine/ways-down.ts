import { floorBelow } from "../../core/coverage/space/landing-sites.ts";
import type { Vec3 } from "../../core/math/frames.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";

/** Whether an aircraft can land straight down, answered once for each cell and so the same in every thread. */
export class WaysDown {
  private readonly cells = new Map<number, boolean>();
  private readonly cellM: number;

  constructor(
    private readonly scene: Scene,
    private readonly scenario: Scenario,
  ) {
    this.cellM = scenario.inspection.clearanceM / 2;
  }

  isClearFrom(positionM: Vec3): boolean {
    const { cells, cellM, scenario } = this;
    const { min } = scenario.fence;
    const [x, y, z] = positionM.map((valueM, axis) => Math.round((valueM - min[axis]!) / cellM)) as Vec3;
    const key = (x * 2 ** 17 + y) * 2 ** 17 + z;
    let isClear = cells.get(key);
    if (isClear === undefined) {
      isClear = !!floorBelow(this.scene, scenario, [min[0] + x * cellM, min[1] + y * cellM, min[2] + z * cellM]);
      cells.set(key, isClear);
    }
    return isClear;
  }
}
