import { findOpenCardLink } from "../../backend/store/sessions/card-links.ts";

/** Moves the clock to the next cue of the link that is under way at a station. */
export async function untilCue(net, stationId) {
  const { clock, store } = net.network.app.services;
  const { cueAtMs } = await findOpenCardLink(store.db, stationId, clock.nowMs());
  if (cueAtMs > clock.nowMs()) await net.advance(Math.ceil((cueAtMs - clock.nowMs()) / 1000));
}

/** Says what the charger was told of the token. */
export async function present(charger, token) {
  const reply = await charger.call(
    "Authorize",
    charger.is16 ? { idTag: token } : { idToken: { idToken: token, type: "ISO14443" } },
  );
  return (reply.idTagInfo ?? reply.idTokenInfo).status;
}
