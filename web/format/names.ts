/** `oracleGas` becomes "Oracle gas". */
export function inWords(name: string): string {
  const words = name.replace(/\B[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
