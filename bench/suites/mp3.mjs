/** @type {import('../race.mjs').Suite} */
export const mp3 = () => [];
