/** The page's script lies in assets/, wherever the site is served from. */
export const siteRoot = new URL("../", import.meta.url);
