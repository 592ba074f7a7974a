// The colours of the cameras' views, in rendered pictures and in the browser alike.
export const [HORIZON, ZENITH, EARTH] = [0xe4edf4, 0x86b4de, 0xa9aa9c];

/** Objects take these tints in turn. */
export const MATERIALS = [0xd9dde2, 0xa9c3d9, 0xe0cfae, 0xb4cdb9, 0xd9b5a6, 0xc0bad6];
