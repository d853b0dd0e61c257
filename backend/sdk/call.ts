import { type Client, request } from "./client.ts";
import type { Api, InputArgs, JsonKey, RouteTypes, Table } from "./route-types.ts";

export type ApiCall<Routes extends Table<Routes>> = <Key extends JsonKey<Routes>>(
  client: Client,
  key: Key,
  ...input: InputArgs<Routes[Key]>
) => Promise<Routes[Key]["reply"]>;

/** Makes a `call` for other routes, such as the demo's. */
export function createCall<Routes extends Table<Routes>>(): ApiCall<Routes> {
  return (client, key, ...[input]) =>
    request(client, key.slice(0, key.indexOf(" ")), fillPath(key, input), input?.body);
}

/** Calls a route, as in `call(client, "GET /api/owner/stations/{id}", { params: { id } })`. */
export const call: ApiCall<Api> = createCall();

/** A route's path with its query: for a link, a download or a cache's key. */
export const pathOf: <Key extends keyof Api>(key: Key, ...input: InputArgs<Api[Key]>) => string = fillPath;

/** Query fields that are undefined or empty are left out. */
function fillPath(key: string, { params = {}, query = {} }: RouteTypes["input"] = {}): string {
  let path = key.slice(key.indexOf(" ") + 1);
  for (const [name, value] of Object.entries(params)) path = path.replace(`{${name}}`, encodeURIComponent(value));
  const fields = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  return fields.length > 0 ? `${path}?${new URLSearchParams(fields)}` : path;
}
