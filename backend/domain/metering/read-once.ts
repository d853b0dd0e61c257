/** A tally has no more messages than this. A longer list is a whole session's, and is read only once. */
const MAX_KEPT_MESSAGES = 32;

/**
 * A running session's last messages are metered again with each reading. This keeps what `read` has made of each.
 * The function that it returns is told how many messages are being metered.
 */
export function readOnce<Key extends object, Read>(read: (key: Key) => Read): (key: Key, messageCount: number) => Read {
  const known = new WeakMap<Key, Read>();
  return (key, messageCount) => {
    if (messageCount > MAX_KEPT_MESSAGES) return read(key);
    if (!known.has(key)) known.set(key, read(key));
    return known.get(key) as Read;
  };
}
