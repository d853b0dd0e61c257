const SECRET =
  /pass(?!ive|ed|thr)|pwd|secret|credential|psk|totp|(auth\w{0,12}|api|access|private|shared|wpa|wifi|wlan|vpn)[_-]?key|(sim|^|_)pin(?!g)|pin(code)?$/i;

/** Whether a setting or a field of this name holds a secret, in the standard or in a vendor's extension. */
export function isSecretName(name: string): boolean {
  return SECRET.test(name);
}
