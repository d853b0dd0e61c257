/** Why a request got no reply. The message is a phrase for the URL's owner, and reveals nothing about our network. */
export class OutboundError extends Error {
  readonly reason: "invalidUrl" | "forbiddenAddress" | "timeout" | "tooLarge" | "unreachable";

  constructor(reason: OutboundError["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

const CAUSES: Record<string, string> = {
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut",
  EPROTO: "the server does not speak TLS",
};

export function asOutboundError(error: unknown): OutboundError {
  if (error instanceof OutboundError) return error;
  const code = String((error as NodeJS.ErrnoException).code ?? "unknown");
  if (/CERT|SIGNATURE/.test(code)) return new OutboundError("unreachable", `the certificate is not trusted (${code})`);
  return new OutboundError("unreachable", CAUSES[code] ?? `the connection failed (${code})`);
}
