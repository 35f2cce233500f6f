/** @type {import('../race.mjs').Suite} */
export const aac = () => [];
