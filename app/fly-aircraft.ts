// The flights that do not run in this process's twin: on an aircraft behind a bridge, here or elsewhere.
import type { LoadedMission } from "../bridge/aircraft/arming-permit.ts";
import { OPERATOR_LISTENS_TO, Operator } from "../bridge/operator.ts";
import type { Flight } from "../core/schema/flight.ts";
import { freeSpacesOf } from "../pilot/course-builder.ts";
import type { Outcome } from "./cli/command.ts";
import { hearOperator } from "./cli/keys.ts";
import { type FlyOptions, flyPresent, flyRemote, withNetwork } from "./fly.ts";
import { type BridgeRequest, withBridge } from "./hardware.ts";

/** Flies by the function that it is given, and writes the report. */
export type Reporting = (fly: (options: FlyOptions) => Promise<Flight>) => Promise<Outcome>;

interface VehicleAddress {
  brokerUrl?: string;
  name: string;
}

/** The report is written only once the aircraft is safe, since that work would starve the bridge. */
export function flyThroughBridge(
  site: LoadedMission,
  { brokerUrl, name }: VehicleAddress,
  request: BridgeRequest,
  report: Reporting,
) {
  const { mission, scene } = site;
  const spaces = request.arm ? freeSpacesOf(mission, scene) : undefined;
  const remedy = "Mend that, and fly again.";
  return withNetwork(brokerUrl, name, (network) =>
    withBridge(site, network, request, ({ leaving, shutDown }) =>
      report((options) =>
        flyPresent(mission, scene, network, { ...options, spaces, leaving, name, remedy }).finally(shutDown),
      ),
    ),
  );
}

export function flyElsewhere(
  { mission, scene }: LoadedMission,
  { brokerUrl, name }: Required<VehicleAddress>,
  note: (text: string) => void,
  report: Reporting,
) {
  const spaces = freeSpacesOf(mission, scene);
  return report((options) =>
    withNetwork(brokerUrl, name, async (network) => {
      const operator = new Operator(await network(OPERATOR_LISTENS_TO), note);
      const stopHearing = hearOperator((order) => operator.give(order));
      note(operator.help);
      const leaving = operator.leaving.signal;
      return flyRemote(mission, scene, brokerUrl, name, { ...options, spaces, leaving }).finally(stopHearing);
    }),
  );
}
