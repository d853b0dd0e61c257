/** An endpoint has answered, and its chain, contract or oracle is not the one that we were given. */
export class WrongDeployment extends Error {}
