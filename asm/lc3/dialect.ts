/**
 * Whether these stages are being built into the LC3plus module. It is known at compile time, so what
 * it guards costs the LC3 module nothing.
 */
export const PLUS: bool = isDefined(LC3PLUS);
