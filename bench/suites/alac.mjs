/** @type {import('../race.mjs').Suite} */
export const alac = () => [];
