// Who may use the embedded broker, and for what.
import { createHash, timingSafeEqual } from "node:crypto";
import type { AedesOptions, Client } from "aedes";
import { InputError } from "../../core/base/errors.ts";

const LEAST_PASSWORD = 12;
const BAD_CREDENTIALS = 4;

export interface User {
  name: string;
  /** `watch` may only listen. */
  role: "command" | "watch";
  password: string;
}

/** One user a line, as `NAME ROLE PASSWORD`. No error quotes the file, since any word of it may be a password. */
export function parseUsers(path: string, text: string): User[] {
  const users: User[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const problem = (what: string) => new InputError(`${path}, line ${index + 1}: ${what}.`);
    const [, name, role, password] = /^([\w.@-]+)\s+(command|watch)\s+(.+)$/i.exec(line.trim()) ?? [];
    if (!name || !role || !password) throw problem('write a name, then "command" or "watch", then a password');
    if (password.length < LEAST_PASSWORD) throw problem(`the password needs ${LEAST_PASSWORD} characters or more`);
    if (users.some((user) => user.name === name)) throw problem("this name is already taken");
    users.push({ name, role: role.toLowerCase() as User["role"], password });
  }
  if (users.length === 0) throw new InputError(`${path} lists no user. Write one a line: NAME command PASSWORD.`);
  return users;
}

const digest = (secret: string | Buffer): Buffer => createHash("sha256").update(secret).digest();

export function accessHooks(users: readonly User[]): AedesOptions {
  const roles = new WeakMap<Client, User["role"]>();
  return {
    authenticate(client, name, password, done) {
      const user = users.find((other) => other.name === name);
      const matches = timingSafeEqual(digest(password ?? ""), digest(user?.password ?? ""));
      if (!user || !matches) return done(Object.assign(new Error("refused"), { returnCode: BAD_CREDENTIALS }), false);
      roles.set(client, user.role);
      // A client throws out any other with its id, which would let a watcher cut the pilot off.
      client.id = `${user.name}:${client.id}`;
      done(null, true);
    },
    // A will is published through this too.
    authorizePublish(client, { topic }, done) {
      const allowed = client && roles.get(client) === "command" && !topic.startsWith("$");
      done(allowed ? null : new Error("this user may only watch"));
    },
    authorizeSubscribe(_, subscription, done) {
      done(null, subscription.topic.startsWith("$") ? null : subscription);
    },
  };
}
