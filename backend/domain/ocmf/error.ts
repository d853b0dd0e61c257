/** A record, key or file that cannot be read. The message quotes none of it, as a record may name a card. */
export class OcmfError extends Error {}
