/** A copy with the changes. A field that is undefined stays as it was. */
export function withChanges<Value extends object>(before: Value, changes: NoInfer<Partial<Value>>): Value {
  return { ...before, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}
