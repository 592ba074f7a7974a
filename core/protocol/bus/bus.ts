import { filter, map, NEVER, type Observable, Subject } from "rxjs";
import type { Envelope, Message, Topic } from "../../schema/messages.ts";

/** Where the message crossed a wire, `payload` holds the bytes as they came, and `vehicleName` whose bus it was on. */
export type Delivery = Envelope & { payload?: Uint8Array; vehicleName?: string };

/** One part's connection. Messages arrive valid and in order, or not at all. */
export interface Bus {
  readonly deliveries: Observable<Delivery>;
  /** False when the broker is lost, and true when it is back. */
  readonly online: Observable<boolean>;
  publish<Name extends Topic>(topic: Name, message: Message<Name>): void;
  close(): Promise<void>;
}

export type Listener = Omit<Bus, "publish">;

/** Joins a part to one vehicle's bus. Once it resolves, no message on the topics is missed. */
export type Network = (topics: readonly Topic[]) => Promise<Bus>;

export function messagesOn<Name extends Topic>(bus: Bus, topic: Name): Observable<Message<Name>> {
  return bus.deliveries.pipe(
    filter((delivery) => delivery.topic === topic),
    map(({ message }) => message as Message<Name>),
  );
}

/** A bus with no broker, for many flights in one thread. It gives the same flight as a broker does. */
export function localNetwork(): Network {
  const everything = new Subject<Envelope>();
  return async (topics) => ({
    deliveries: everything.pipe(filter(({ topic }) => topics.includes(topic))),
    online: NEVER,
    publish: (topic, message) => void Promise.resolve().then(() => everything.next({ topic, message } as Envelope)),
    close: async () => {},
  });
}
