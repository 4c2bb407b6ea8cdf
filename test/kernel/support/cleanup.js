const pending = new WeakMap();

/** Like `t.after`, but last in, first out: a daemon stops before its camera goes. */
export function cleanUp(t, action) {
  if (!pending.has(t)) {
    pending.set(t, []);
    t.after(async () => {
      for (const next of pending.get(t).reverse()) await next();
    });
  }
  pending.get(t).push(action);
}
